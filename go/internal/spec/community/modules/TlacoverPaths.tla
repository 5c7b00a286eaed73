---- MODULE TlacoverPaths ----
\* What the stand-ins for both kinds of graph share.
EXTENDS TlacoverFolds

\* It gives the seeds and all that grows from them, in as many rounds as G has nodes. Grow takes the newest, and all so far.
Grown(G, seeds, Grow(_, _)) ==
  LET \* TLC would leave a filter unevaluated, and go through it again in each later round.
      OneRound(soFar, n) == LET S == {x : x \in Grow(soFar[1], soFar[2])} IN <<S, soFar[2] \cup S>>
  IN FoldOver(OneRound, <<seeds, seeds>>, Listed(G.node))[2]

Reached(G, m, IsArc(_, _)) == Grown(G, {m}, LAMBDA newest, S : {n \in G.node \ S : \E x \in newest : IsArc(x, n)})

AreJoined(m, n, G, IsArc(_, _)) == m \in G.node /\ n \in G.node /\ n \in Reached(G, m, IsArc)

PathsAlong(G, IsArc(_, _)) ==
  LET NextNodes(p) == {n \in G.node : IsArc(p[Len(p)], n) /\ \A i \in DOMAIN p : p[i] # n}
  IN Grown(G, {<<n>> : n \in G.node}, LAMBDA newest, S : UNION {{Append(p, n) : n \in NextNodes(p)} : p \in newest})
====
