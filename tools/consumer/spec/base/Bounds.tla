---- MODULE Bounds ----
EXTENDS Integers
CONSTANT Limit
Amount == 1 .. 2
====
