open Lists

let rec merge (a : int list) b =
  match a, b with
  | [], l | l, [] -> l
  | x :: xs, y :: ys -> if x <= y then x :: merge xs b else y :: merge a ys

let rec split left right = function [] -> left, right | x :: rest -> split right (x :: left) rest

let rec sort = function
  | ([] | [ _ ]) as l -> l
  | l -> let left, right = split [] [] l in merge (sort left) (sort right)

let () = total_of (fun n _ -> hash (sort (random_list n)))
