open Lists

let word n =
  let rec build n l = if n = 0 then l else build (n - 1) (random () mod 4 :: l) in
  build n []

let rec next_row (letter : int) b above left =
  match b, above with
  | other :: b, diagonal :: (up :: _ as above) ->
      let cost = Int.min (Int.min left up + 1) (diagonal + Bool.to_int (letter <> other)) in
      left :: next_row letter b above cost
  | _ -> [ left ]

let rec last = function [ x ] -> x | l -> last (List.tl l)

let distance a b =
  let below row letter = next_row letter b row (List.hd row + 1) in
  last (List.fold_left below (range 0 (List.length b)) a)

let () = total_of (fun n _ -> let a = word n in distance a (word n))
