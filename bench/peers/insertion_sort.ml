open Lists

let rec insert (x : int) = function y :: rest when x > y -> y :: insert x rest | l -> x :: l
let rec sort = function [] -> [] | x :: rest -> insert x (sort rest)
let () = total_of (fun n _ -> hash (sort (random_list n)))
