open Lists

let total = ref 0

let rec choose n chosen =
  if n > 0 then begin
    choose (n - 1) chosen;
    choose (n - 1) (n :: chosen)
  end
  else match chosen with 3 :: _ -> total := !total + sum chosen | _ -> ()

let () =
  let n = input () in
  for _ = 1 to input () do choose n [] done;
  print !total
