open Lists

let rec add a b carry =
  match a, b with
  | [], [] -> if carry = 0 then [] else [ carry ]
  | x :: a, [] | [], x :: a -> let sum = x + carry in sum mod 10 :: add a [] (sum / 10)
  | x :: a, y :: b -> let sum = x + y + carry in sum mod 10 :: add a b (sum / 10)

let rec fibonacci n a b = if n = 0 then b else fibonacci (n - 1) b (add a b 0)
let () = total_of (fun n r -> hash (fibonacci n [ (r + 1) mod 10 ] [ 1 ]))
