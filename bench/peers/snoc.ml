open Lists

let rec add_last l x = match l with [] -> [ x ] | y :: rest -> y :: add_last rest x

let () =
  total_of (fun n r ->
      let l = ref [] in
      for i = 0 to n - 1 do l := add_last !l (i + r) done;
      hash !l)
