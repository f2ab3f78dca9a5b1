open Lists

let rec survivor k turn = function
  | [] -> failwith "nobody"
  | [ x ] -> x
  | x :: rest -> if turn = k then survivor k 1 rest else survivor k (turn + 1) (rest @ [ x ])

let () =
  let n = input () in
  let total = ref 0 in
  for r = input () downto 1 do total := !total * 3 + survivor (r mod 5 + 2) 1 (range 1 n) done;
  print !total
