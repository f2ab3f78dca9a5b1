(* What the OCaml programs share. An OCaml int has 63 bits, so results are cut to 32 where C-IPL's
   would show that they have wrapped. *)

let input () = Scanf.scanf " %d" Fun.id
let wrap x = (x lsl 31) asr 31
let print x = Printf.printf "%d\n" (wrap x)

let seed = ref 0

let random () =
  seed := wrap (!seed * 1103515245 + 12345);
  abs (!seed / 32768)

let random_list n =
  let rec build n l = if n = 0 then l else build (n - 1) (random () :: l) in
  build n []

let range first last =
  let rec build last l = if last < first then l else build (last - 1) (last :: l) in
  build last []

let sum l =
  let rec add total = function [] -> total | x :: rest -> add (total + x) rest in
  add 0 l

let hash l =
  let rec mix h = function [] -> h | x :: rest -> mix (h * 31 + x) rest in
  mix 0 l

(* Read a size and a number of rounds, and add up what each round gives. *)
let total_of round =
  let size = input () in
  let rounds = input () in
  let total = ref 0 in
  for r = 0 to rounds - 1 do total := !total + round size r done;
  print !total
