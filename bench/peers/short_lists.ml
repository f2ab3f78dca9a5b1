open Lists

let twice x = 2 * x + 1
let third x = x mod 3 = 0

let () =
  let total = ref 0 in
  for i = 0 to input () - 1 do
    let l = [ i; i + 1; i + 2; i + 3; i + 4 ] in
    total := !total * 3 + sum l + sum (List.map twice l) + sum (List.filter third l)
  done;
  print !total
