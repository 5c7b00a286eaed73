---- MODULE Overridden ----
\* The results of the Java overrides of the Community Modules and of Bags. With the modules' jar, TLC 1.8 confirms each.
EXTENDS Integers, Sequences, FiniteSets, Bags, TLC, SequencesExt, FiniteSetsExt, Functions, BagsExt, Bitwise, Combinatorics
VARIABLES checked, bag, pairs, pair

Directed == INSTANCE Graphs
Undirected == INSTANCE UndirectedGraphs
Dyadic == INSTANCE DyadicRationals
Drawing == INSTANCE SVG

Is(value, right) == Assert(value = right, <<value, "should be", right>>)
Behind(e, s) == Append(s, e)
Even(n) == n % 2 = 0

OfFolds(one) ==
  /\ Is(FoldSet(Behind, <<>>, {3, one, 2}), <<1, 2, 3>>)
  /\ Is(FoldSet(+, 0, one..5000), 12502500)
  /\ Is(FoldFunction(Behind, <<>>, 5 :> 7 @@ one :> 8), <<8, 7>>)
  /\ Is(FoldFunctionOnSet(Behind, <<>>, <<7, 8, 9>>, {3, one}), <<7, 9>>)
  /\ Is(FoldSeq(Behind, <<>>, <<3, one, 2>>), <<3, 1, 2>>)
  /\ Is(FoldLeft(-, one, <<2, 3>>), -4)
  /\ Is(FoldLeft(Append, <<>>, [[i \in 1..2 |-> i] EXCEPT ![one] = 5]), <<5, 2>>)
  /\ Is(FoldRight(-, <<2, 7>>, one), -4)
  /\ Is(FoldRight(-, <<>>, one), 1)

OfBags(one) ==
  /\ Is(FoldBag(Append, <<>>, 3 :> 2 @@ one :> 1), <<3, 3, 1>>)
  /\ Is(FoldBag(Append, <<>>, SetToBag({3, 2}) (+) SetToBag({one, 3})), <<2, 3, 3, 1>>)
  /\ Is(FoldBag(Append, <<>>, bag), <<1, 3, 3>>)
  /\ Is(FoldBag(Append, <<>>, [e \in {3, one} |-> 1]), <<1, 3>>)
  /\ LET named == 3 :> 2000 @@ one :> 1 IN Is(FoldBag(+, 0, named), 6001)
  /\ Is(<<BagIn(1, one :> 0), BagIn(1, one :> 1), CopiesIn(1, one :> -2), CopiesIn(2, one :> 1)>>, <<FALSE, TRUE, -2, 0>>)
  /\ Is(<<(one :> 0) \sqsubseteq EmptyBag, (one :> 2) \sqsubseteq (one :> 1)>>, <<TRUE, FALSE>>)
  /\ Is(BagUnion({one :> -1 @@ 2 :> 1, one :> 3}), <<2, 1>>)
  /\ Is(BagCardinality([e \in one..100 |-> 2]), 200)

OfSets(one) ==
  /\ Is(Quantify(one..9, Even), 4)
  /\ Is({s : s \in kSubset(2, one..3)}, {{1, 2}, {1, 3}, {2, 3}})
  /\ Is(<<Cardinality(kSubset(2, one..31)), kSubset(-one, {1}), kSubset(2, {one}), kSubset(0, {one})>>, <<465, {}, {}, {{}}>>)
  /\ Is(<<one..20 \in kSubset(20, 1..60), one..19 \in kSubset(20, 1..60), {0} \in kSubset(one, 1..60)>>, <<TRUE, FALSE, FALSE>>)
  /\ Is(CHOOSE s \in kSubset(2, one..4) : 1 \notin s \/ 4 \in s, {2, 3})
  /\ Is(CHOOSE s \in {t \in kSubset(2, one..4) : TRUE} : 1 \notin s \/ 4 \in s, {1, 4})
  /\ Is(SetToSeq(IF one = 1 THEN kSubset(2, 1..4) ELSE {})[3], {2, 3})
  /\ Is(CHOOSE s \in [k \in 1..2 |-> kSubset(k, 1..4)][one + 1] : 1 \notin s \/ 4 \in s, {2, 3})
  /\ Is(FoldSet(LAMBDA s, n : n + 1, 0, {s \in kSubset(2, one..4) : 1 \in s}), 3)
  /\ Is(SetToSeq(kSubset(2, one..4))[3], {2, 3})
  /\ Is(SetToSeq((one..30) \ {2})[2], 3)
  /\ Is(<<SetToSeqs({}), SetToSeqs({one, 5})>>, <<{<<>>}, {<<1, 5>>, <<5, 1>>}>>)
  /\ Is(AntiFunction(<<5, one>>), 1 :> 2 @@ 5 :> 1)

OfSequences(one) ==
  LET s == <<one, 2, 3, 4, 5>>
  IN /\ Is(<<SelectInSeq(s, Even), SelectLastInSeq(s, Even), SelectInSeq(<<>>, Even), SelectLastInSeq(<<one>>, Even)>>, <<2, 4, 0, 0>>)
     /\ Is(<<SelectInSubSeq(s, 3, 5, Even), SelectInSubSeq(s, 5, 5, Even), SelectInSubSeq(s, 9, -1, Even)>>, <<4, 0, 0>>)
     /\ Is(<<SelectLastInSubSeq(s, 2, 3, Even), SelectLastInSubSeq(s, 3, 3, Even), SelectLastInSubSeq(s, 4, 2, Even)>>, <<2, 0, 0>>)
     /\ Is(SelectInSeq(<<one, 0>>, LAMBDA n : 1 \div n = 1), 1)
     /\ Is(<<LongestCommonPrefix({s, <<1, 2, 9>>}), LongestCommonPrefix({s, <<>>}), LongestCommonPrefix({s})>>, <<<<1, 2>>, <<>>, s>>)
     /\ Is(<<ReplaceFirstSubSeq(<<0>>, <<2, 3>>, s), ReplaceFirstSubSeq(<<0>>, <<>>, <<one>>)>>, <<<<1, 0, 4, 5>>, <<0, 1>>>>)

OfStrings(word) ==
  /\ Is(<<LongestCommonPrefix({word, "bandit"}), LongestCommonPrefix({word, "cherry"})>>, <<"ban", "">>)
  /\ Is(<<ReplaceFirstSubSeq("x", "an", word), ReplaceFirstSubSeq("x", "", word), ReplaceFirstSubSeq("x", "z", word)>>, <<"bxana", "xbanana", word>>)
  /\ Is(<<ReplaceAllSubSeqs("x", "a", word), ReplaceAllSubSeqs("", "ana", word)>>, <<"bxnxnx", "bna">>)
  /\ Is(<<ReplaceAllSubSeqs("-", "", word), ReplaceAllSubSeqs("-", "", ""), ReplaceAllSubSeqs("-", "a", "")>>, <<"-b-a-n-a-n-a", "-", "">>)

OfNumbers(one) ==
  /\ Is(<<(-4) | one, (-4) & 7, (-one) ^^ 5, 12 & 10, 2147483647 ^^ one>>, <<-3, 4, -6, 8, 2147483646>>)
  /\ Is(<<shiftR(-one, 28), shiftR(12, 2), shiftR(12, 33), shiftR(-one, 0)>>, <<15, 3, 6, -1>>)
  /\ Is(<<Not(one), Not(0), Not(-one), Not(10), Not(1073741824)>>, <<0, 0, 0, 5, 1073741823>>)
  /\ Is(<<choose(33, 16), choose(one, 2), choose(0, 0), choose(40000, 39998)>>, <<1166803110, 0, 1, 799980000>>)
  /\ Is(Dyadic!Half([num |-> -6 * one, den |-> 4]), [num |-> -3, den |-> 4])
  /\ Is(Dyadic!Half([num |-> 0, den |-> one]), [num |-> 0, den |-> 1])
  /\ Is(Drawing!PointOnLine([x |-> 5, y |-> -5], [x |-> 0, y |-> 0], 2 * one), [x |-> 2, y |-> -2])
  /\ Is(Drawing!PointOnLine([x |-> 0, y |-> 0], [x |-> -5, y |-> 5], 2 * one), [x |-> -2, y |-> 2])

OfGraphs(one) ==
  LET line == [node |-> one..3, edge |-> {<<1, 2>>, <<2, 3>>, <<3, 4>>}]
      ring == [node |-> one..40, edge |-> {<<n, (n % 40) + 1>> : n \in 1..40}]
      parts == [node |-> one..4, edge |-> {{1, 3}, {2}, {2, 5}, {4, 5}}]
  IN /\ Is(Directed!SimplePath(line), {<<1>>, <<2>>, <<3>>, <<1, 2>>, <<2, 3>>, <<1, 2, 3>>})
     /\ Is({n \in 0..4 : Directed!AreConnectedIn(2, n, line)}, {2, 3})
     /\ Is(<<Directed!IsStronglyConnected(ring), Directed!IsStronglyConnected(line)>>, <<TRUE, FALSE>>)
     /\ Is(Undirected!SimplePath(parts), {<<1>>, <<2>>, <<3>>, <<4>>, <<1, 3>>, <<3, 1>>})
     /\ Is({n \in 1..5 : Undirected!AreConnectedIn(3, n, parts)}, {1, 3})
     /\ Is(Undirected!ConnectedComponents(parts), {{1, 3}, {2}, {4}})

Init == checked = 0 /\ bag = 3 :> 2 @@ 1 :> 1 /\ pairs = {} /\ pair = {}

\* The arguments come from a variable, so that neither engine has the results before it starts.
Check ==
  /\ checked = 0
  /\ LET one == checked + 1
     IN /\ OfFolds(one) /\ OfBags(one) /\ OfSets(one) /\ OfSequences(one) /\ OfNumbers(one) /\ OfGraphs(one)
        /\ OfStrings(<<"banana">>[one])
  /\ checked' = 1 /\ pairs' = kSubset(2, 1..3) /\ UNCHANGED <<bag, pair>>

Pick(p) == checked = 1 /\ pair' = p /\ checked' = FoldSet(+, 0, pair') /\ UNCHANGED <<bag, pairs>>

Next == Check \/ \E p \in kSubset(2, 1..3) : Pick(p)
====
