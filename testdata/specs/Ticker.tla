------------------------------- MODULE Ticker -------------------------------
(* A clock whose ticks, which are meant to be --internal, never end.        *)
EXTENDS Naturals

VARIABLES now, mode

Init == now = 0 /\ mode = "off"

Tick == mode # "off" /\ now' = now + 1 /\ UNCHANGED mode
Start == mode = "off" /\ mode' \in {"fast", "slow"} /\ UNCHANGED now
Ask(m) == mode = m /\ UNCHANGED <<now, mode>>
Set(time) == mode = "off" /\ now' = time /\ UNCHANGED mode

Next == Tick \/ Start \/ (\E m \in {"fast", "slow", "off"} : Ask(m)) \/ \E time \in Nat : Set(time)
=============================================================================
