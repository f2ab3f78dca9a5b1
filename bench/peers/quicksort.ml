open Lists

let rec sort_onto (l : int list) sorted =
  match l with
  | [] -> sorted
  | middle :: rest ->
      let low = List.filter (fun x -> x < middle) rest in
      let high = List.filter (fun x -> x >= middle) rest in
      sort_onto low (middle :: sort_onto high sorted)

let () = total_of (fun n _ -> hash (sort_onto (random_list n) []))
