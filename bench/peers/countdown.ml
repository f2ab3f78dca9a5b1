open Lists

let rec remove i = function
  | [] -> failwith "too short"
  | x :: rest -> if i = 0 then rest else x :: remove (i - 1) rest

let rec ways (goal : int) = function
  | [ x ] -> Bool.to_int (x = goal)
  | numbers -> firsts goal numbers 0 0 numbers

and firsts goal numbers count i = function
  | [] -> count
  | a :: later ->
      let others = remove i numbers in
      firsts goal numbers (seconds goal others a i count 0 others) (i + 1) later

and seconds goal others a i count j = function
  | [] -> count
  | b :: later ->
      let rest = remove j others in
      let either = if i <= j then ways goal (a + b :: rest) + ways goal (a * b :: rest) else 0 in
      seconds goal others a i (count + ways goal (a - b :: rest) + either) (j + 1) later

let () =
  let numbers = range 1 (input ()) in
  let total = ref 0 in
  for goal = input () downto 1 do total := !total * 3 + ways goal numbers done;
  print !total
