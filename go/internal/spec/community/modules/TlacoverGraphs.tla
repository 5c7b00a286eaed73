---- MODULE TlacoverGraphs ----
EXTENDS TlacoverPaths

SimplePath(G) == PathsAlong(G, LAMBDA x, y : <<x, y>> \in G.edge)

AreConnectedIn(m, n, G) == AreJoined(m, n, G, LAMBDA x, y : <<x, y>> \in G.edge)

IsStronglyConnected(G) ==
  LET m == CHOOSE n \in G.node : TRUE
  IN \/ G.node = {}
     \/ /\ G.node = Reached(G, m, LAMBDA x, y : <<x, y>> \in G.edge)
        /\ G.node = Reached(G, m, LAMBDA x, y : <<y, x>> \in G.edge)
====
