---- MODULE Errors ----
\* Each action fails in the evaluator. The comment on its line is a part of the message.
EXTENDS Integers, Sequences, FiniteSets, TLC
VARIABLES x, y
Init == x = 0 /\ y = 0

RECURSIVE Endless(_), Tall(_), Doubled(_, _), Wrapped(_, _), Again(_)
Endless(n) == Endless(n + 1)
Twice(F(_), v) == F(F(v))
Tall(n) == Twice(LAMBDA a : Twice(LAMBDA b : Twice(LAMBDA c : Twice(LAMBDA d : Twice(LAMBDA e : Twice(LAMBDA f : Twice(LAMBDA g : g + n, f), e), d), c), b), a), Tall(n + 1))
Doubled(s, n) == IF n = 0 THEN s ELSE Doubled(s \o s, n - 1)
Wrapped(v, n) == IF n = 0 THEN v ELSE Wrapped(<<v>>, n - 1)
Again(n) == y' = n /\ Again(n)
own[i \in Nat] == [j \in 0 .. 1 |-> IF j = 0 THEN i ELSE own[i][0]]

Early == y' = x' + 1 /\ x' = 1 \* 16:15: x is used before the step has given it its new value
Forgetful == x' = 1 \* gives no next value to y
LongTuple == \E <<a, b>> \in {<<1, 2, x>>} : x' = a /\ y' = b \* <<1, 2, 0>> is no tuple of the form <<a, b>>
ShortTuple == x' = (\A <<a, b>> \in {<<x>>} : a = 0) /\ y' = y \* <<0>> is no tuple
FilteredTuple == x' = {<<a, b>> \in {<<1, 2>>, <<1, 2, x>>} : a = 1} /\ y' = y \* is no tuple
MappedTuple == x' = {a : <<a>> \in {<<1, x>>}} /\ y' = y \* is no tuple
ChosenTuple == x' = (CHOOSE <<a, b>> \in {[a |-> x, b |-> 1]} : TRUE) /\ y' = y \* is no tuple
KeyTuple == x' = [<<a, b>> \in {<<1, 2, x>>} |-> a] /\ y' = y \* is no tuple
EachTuple == \A <<a, b>> \in {<<1, 2, x>>} : x' = a /\ y' = b \* is no tuple
Outside == x' = <<1>>[x] /\ y' = y \* 0 is not in the domain of <<1>>
OutsideField == x' = [a |-> x].b /\ y' = y \* "b" is not in the domain of [a |-> 0]
OutsideWritten == x' = [i \in Nat |-> i][x - 1] /\ y' = y \* -1 is not in the function's domain
NoFunction == x' = [x EXCEPT ![1] = 2] /\ y' = y \* 0 is not a function
NoSet == x' = {1} \cup x /\ y' = y \* 0 is not a set
NoSequence == x' = Append(x :> 1, 2) /\ y' = y \* (0 :> 1) is not a sequence
NoInteger == x' = {x} + 1 /\ y' = y \* {0} is not an integer
NoBoolean == (IF x THEN TRUE ELSE FALSE) /\ x' = 1 /\ y' = y \* 0 is not TRUE or FALSE
NoArm == x' = (CASE x = 1 -> 2) /\ y' = y \* no arm of this CASE holds
NoStep == CASE x = 1 -> x' = 1 /\ y' = y \* no arm of this CASE holds
NoChoice == x' = (CHOOSE e \in {x} : e > 0) /\ y' = y \* CHOOSE finds no such element in {0}
NoTail == x' = Tail(SubSeq(<<x>>, 1, x)) /\ y' = y \* the empty sequence has no Tail
NoPart == x' = SubSeq(<<x>>, 1, 2) /\ y' = y \* 1 .. 2 is not within the domain of <<0>>
Mixed == x = "a" /\ x' = 1 /\ y' = y \* does not say whether 0 equals "a"
MixedSet == x \in {"a"} /\ x' = 1 /\ y' = y \* does not say whether 0 is in {"a"}
ByZero == x' = 1 \div x /\ y' = y \* the divisor is 0
Remainder == x' = 1 % x /\ y' = y \* 1 % 0 has no value
Power == x' = (x + 2) ^ 40 /\ y' = y \* past the integers of 32 bits
Uncounted == x' = Cardinality(SUBSET (x .. 1100)) /\ y' = y \* too many elements to count
Unbounded == x' = (CHOOSE e : e = x) /\ y' = y \* ranges over no set
Infinite == \E n \in Nat \ {x} : x' = 1 /\ y' = n \* the elements of (Nat \ {0}) cannot be listed
Asserted == Assert(x > 0, "low") /\ x' = 1 /\ y' = y \* an Assert failed, with the message "low"
Huge == x' = (\E s \in SUBSET (x .. 1100) : TRUE) /\ y' = y \* does not support going through the infinite or huge set
Held == x' = Seq({x}) /\ y' = y \* does not support a variable that holds the infinite or huge value Seq({0})
SameHuge == x' = (Nat \cup {x} \in {Nat}) /\ y' = y \* does not support an infinite or huge set that is compared
CountedHuge == x' = Cardinality({Nat, Nat \cup {x}}) /\ y' = y \* does not support counting
MaybeEmpty == x' = IsFiniteSet(SUBSET (Nat \ (Int \cup {x}))) /\ y' = y \* does not support counting
Character == x' = "abc"[x + 1] /\ y' = y \* does not support a character of a string
Printed == x' = ToString({x}) /\ y' = y \* does not support ToString of a set
Circular == x' = own[x][1] + Cardinality(DOMAIN own[x + 1]) + Len(<<own[x]>>) /\ y' = y \* a function that depends on itself
Recursion == x' = Endless(x) /\ y' = y \* a recursion is more than 200000 calls deep
TallRecursion == x' = Tall(x) /\ y' = y \* calls deep
EndlessAction == x' = 1 /\ Again(x) \* nested more than 3000 deep
LongString == x' = Doubled("ab", 40 + x) /\ y' = y \* more than 67 million elements
DeepValue == x' = Cardinality({Wrapped(x, 150000), Wrapped(1, 150000)}) /\ y' = y \* nested more than 100000 deep

Next ==
  \/ Early \/ Forgetful \/ LongTuple \/ ShortTuple \/ FilteredTuple \/ MappedTuple \/ ChosenTuple \/ KeyTuple \/ EachTuple
  \/ Outside \/ OutsideField \/ OutsideWritten \/ NoFunction \/ NoSet \/ NoSequence \/ NoInteger \/ NoBoolean \/ NoArm \/ NoStep
  \/ NoChoice \/ NoTail \/ NoPart \/ Mixed \/ MixedSet \/ ByZero \/ Remainder \/ Power \/ Uncounted \/ Unbounded \/ Infinite
  \/ Asserted \/ Huge \/ Held \/ SameHuge \/ CountedHuge \/ MaybeEmpty \/ Character \/ Printed \/ Circular
  \/ Recursion \/ TallRecursion \/ EndlessAction \/ LongString \/ DeepValue
====
