open Lists

let rec pair_sums = function x :: (y :: _ as rest) -> x + y :: pair_sums rest | l -> l
let rec below n row = if n = 0 then row else below (n - 1) (List.hd row :: pair_sums row)
let () = total_of (fun n r -> hash (below n [ r + 1 ]))
