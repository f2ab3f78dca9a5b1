open Lists

let rec ways amount coins =
  if amount = 0 then 1
  else
    match coins with
    | coin :: rest when amount > 0 -> ways (amount - coin) coins + ways amount rest
    | _ -> 0

let () = total_of (fun n r -> ways (n + r) [ 100; 50; 25; 10; 5; 1 ])
