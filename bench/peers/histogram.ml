open Lists

let rec set l i x =
  match l with
  | [] -> failwith "too short"
  | y :: rest -> if i = 0 then x :: rest else y :: set rest (i - 1) x

let () =
  let n = input () in
  let counts = ref (List.init n (fun _ -> 0)) in
  for _ = 1 to input () do
    let i = random () mod n in
    counts := set !counts i (List.nth !counts i + 1)
  done;
  print (hash !counts)
