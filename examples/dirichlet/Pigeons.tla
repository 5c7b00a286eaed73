---- MODULE Pigeons ----
(* Dirichlet's principle: put more birds than boxes into the boxes, and two must share. *)
EXTENDS Integers
CONSTANTS Boxes, Birds
VARIABLES placed, count

Box == 0 .. Boxes - 1
TypeOK == placed \in 0 .. Birds /\ count \in [Box -> Nat]

Init == placed = 0 /\ count = [box \in Box |-> 0]

Place(box) ==
    /\ placed < Birds
    /\ placed' = placed + 1
    /\ count' = [count EXCEPT ![box] = @ + 1]

Next == \E box \in Box : Place(box)

Crowded == placed > Boxes => \E box \in Box : count[box] > 1
====
