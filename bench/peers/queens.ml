open Lists

let rec safe column distance = function
  | [] -> true
  | other :: rest ->
      other <> column && other <> column + distance && other <> column - distance
      && safe column (distance + 1) rest

let rec solutions size row placed =
  if row = size then 1
  else begin
    let count = ref 0 in
    for column = 0 to size - 1 do
      if safe column 1 placed then count := !count + solutions size (row + 1) (column :: placed)
    done;
    !count
  end

let () = print (solutions (input ()) 0 [])
