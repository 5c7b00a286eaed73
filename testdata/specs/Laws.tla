---- MODULE Laws ----
\* What the evaluator must find true. TLC fails on some of these, or gets them wrong.
EXTENDS Integers, Sequences, FiniteSets, Bags, TLC
VARIABLE x
Init == x = 0
Next == x' = 1 - x

RECURSIVE IsEven(_), IsOdd(_), Ignore(_, _)
IsEven(n) == n = 0 \/ IsOdd(n - 1)
IsOdd(n) == n > 0 /\ IsEven(n - 1)
Ignore(n, unused) == IF n = 0 THEN 0 ELSE Ignore(n - 1, Head(<<>>))
fibonacci[n \in Nat] == IF n < 2 THEN n ELSE fibonacci[n - 1] + fibonacci[n - 2]
Apply(F(_, _), v) == F(v, v)

Arithmetic ==
  /\ (x - 7) \div 2 = x - 4 /\ (x - 7) % 3 = (x + 2) % 3
  /\ 2 ^ 30 + (2 ^ 30 - 1) - x > 2 ^ 30 /\ {2 ^ 29, 2 ^ 29 - 1, -(2 ^ 29) - 1} \cap Nat = 2 ^ 29 - 1 .. 2 ^ 29

Recursion == IsEven(5000 + 2 * x) /\ IsOdd(7) /\ Ignore(3, x) = 0 /\ fibonacci[20] = 6765 /\ Apply(+, x) = 2 * x

EmptyThings ==
  /\ [{} -> {x}] = [{} -> {2}] /\ [{x} -> {}] = {} /\ Seq({}) = {<<>>}
  /\ x + 3 .. x = 9 .. 2 /\ [i \in x + 3 .. x |-> 0] = <<>> /\ {x} \X {} = {} \X {2}

HugeSets ==
  /\ <<x, {x}>> \in Nat \X SUBSET Int /\ [i \in 1 .. 40 |-> x] \in [1 .. 40 -> 0 .. 99]
  /\ <<[a |-> "s"]>> \in Seq([a : STRING]) /\ x - 2 \in Int \ Nat /\ x \notin {n \in Nat : n > 1}
  /\ {x, 7} \subseteq Nat \cup {-1} /\ ~IsFiniteSet(Nat) /\ Cardinality(SUBSET (1 .. 30)) = 2 ^ 30
  /\ \E n \in 0 .. 2000000000 : n = x + 3

Functions ==
  /\ [i \in 1 .. 2 |-> i + x] = <<1 + x, 2 + x>> /\ ("a" :> x) = [a |-> x] /\ [<<x>> EXCEPT ![2] = 5] = <<x>>
  /\ [[a |-> <<x, 2>>] EXCEPT !.a[2] = @ + 1, !.a = Tail(@)] = [a |-> <<3>>]
  /\ SubSeq([[i \in 1 .. 3 |-> i + x] EXCEPT ![1] = 9], 1, 2) = <<9, 2 + x>>
  /\ [i, j \in 1 .. 2 |-> i - j][2, 1] = 1 /\ SortSeq(<<3, x, 2>>, <) = <<x, 2, 3>>
  /\ [i \in Nat |-> IF i > 5 THEN <<0>> ELSE [j \in 0 .. 2 |-> (i + 6) \div j]][x][2] = 3
  /\ Cardinality(Permutations({x, 2, 3})) = 6 /\ Len("ab" \o "c") = 3

Multisets == CopiesIn(x, SetToBag({x}) (+) SetToBag({x, 5})) = 2 /\ BagToSet(SetToBag({x}) (-) SetToBag({x})) = {}

Enabling == ENABLED Next /\ ~ENABLED (Next /\ UNCHANGED x) /\ ENABLED <<Next>>_x /\ ~ENABLED <<Next>>_(x * 0)
  /\ (x = 0 => ~ENABLED [k \in Nat |-> x' = 1 /\ k' = 1][x])
  /\ ENABLED ((Next \cdot Next) /\ x' = x) /\ ENABLED (x' \in {x} /\ (Next \cdot Next)) /\ ~ENABLED (x' = 1 - x /\ (Next \cdot Next))

Finite ==
  /\ IsFiniteSet(SUBSET (x .. 1100)) /\ IsFiniteSet([x .. 400 -> 1 .. 400]) /\ IsFiniteSet(SUBSET SUBSET (x .. 20))
  /\ IsFiniteSet((SUBSET (x .. 1000)) \X (SUBSET (x .. 1000))) /\ IsFiniteSet((SUBSET (x .. 1100)) \cup {{}})
  /\ IsFiniteSet((x .. 2000) \cap Nat) /\ IsFiniteSet([Nat -> {x}]) /\ ~IsFiniteSet([Nat -> {x, 2}]) /\ ~IsFiniteSet(Seq({x}))
  /\ Cardinality([x .. 30000 -> {x}]) = 1 /\ Nat /= Int /\ Nat \notin {Int, {x}}

\* An @ belongs to the clause that it is written in, wherever its definition is used.
Scopes ==
  /\ [<<x>> EXCEPT ![1] = LET old == @ IN [<<5>> EXCEPT ![1] = <<old, @>>]] = <<<<<<x, 5>>>>>>
  /\ [<<x>> EXCEPT ![1] = LET Plus(n) == @ + n  both == [<<5>> EXCEPT ![1] = Plus(@)] IN [<<7>> EXCEPT ![1] = both[1] + Plus(@)]] = <<<<2 * x + 12>>>>
  /\ [<<x>> EXCEPT ![1] = LET At(F(_)) == [<<5>> EXCEPT ![1] = F(@)] IN At(LAMBDA n : 10 * @ + n)] = <<<<10 * x + 5>>>>
  /\ [<<1>> EXCEPT ![1] = LET key == @ IN [<<<<x, 4>>>> EXCEPT ![1] = [@ EXCEPT ![key] = key + @]]] = <<<<<<x + 1, 4>>>>>>

\* Strings that a step builds come after the spec's own, by length and then by content.
Built ==
  LET Least(S) == CHOOSE s \in S : TRUE
  IN /\ Least({"job" \o ToString(x + 20), "job" \o ToString(x + 10), "job" \o ToString(x + 100)}) = "job" \o ToString(x + 10)
     /\ Least({"j" \o ToString(x), "zebra"}) = "zebra"
====
