open Lists

let rec digits x = if x = 0 then [] else x mod 10 :: digits (x / 10)

let rec same (a : int list) b =
  match a, b with
  | [], [] -> true
  | x :: a, y :: b -> x = y && same a b
  | _ -> false

let () = total_of (fun n r -> let l = digits (n + r) in Bool.to_int (same l (List.rev l)))
