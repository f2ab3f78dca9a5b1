open Lists

let () =
  let n = input () in
  let rounds = input () in
  let l = ref [] in
  for i = n downto 1 do l := !l @ [ i * rounds ] done;
  print (hash !l)
