---- MODULE TlacoverUndirectedGraphs ----
EXTENDS TlacoverPaths

SimplePath(G) == PathsAlong(G, LAMBDA x, y : {x, y} \in G.edge)

AreConnectedIn(m, n, G) == AreJoined(m, n, G, LAMBDA x, y : {x, y} \in G.edge)

ConnectedComponents(G) ==
  LET WithComponentOf(soFar, n) ==
        IF \E S \in soFar : n \in S THEN soFar ELSE soFar \cup {Reached(G, n, LAMBDA x, y : {x, y} \in G.edge)}
  IN FoldOver(WithComponentOf, {}, Listed(G.node))
====
