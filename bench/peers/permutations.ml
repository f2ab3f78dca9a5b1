open Lists

let rec without (x : int) = function
  | [] -> failwith "missing"
  | y :: rest -> if y = x then rest else y :: without x rest

let rec permute rest chosen =
  match rest, chosen with
  | [], a :: b :: _ -> a * b
  | _ -> each rest chosen 0 rest

and each rest chosen h = function
  | [] -> h
  | x :: others -> each rest chosen (h * 3 + permute (without x rest) (x :: chosen)) others

let () =
  let n = input () in
  for _ = 1 to input () do print (permute (range 1 n) []) done
