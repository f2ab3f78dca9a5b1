open Lists

let rec run rounds h stack =
  if rounds = 0 then h
  else
    match stack with
    | top :: rest when rounds mod 7 >= 4 -> run (rounds - 1) (h * 3 + top) rest
    | _ -> run (rounds - 1) h (rounds :: stack)

let () =
  let stack = range 1 (input ()) in
  print (run (input ()) 0 stack)
