// cases/Jugs in Quint. The instance puts a prefix on the variable's name.
module kitchen {
  const capacity: str -> int
  var jug: str -> int

  action Fill(j: str): bool = jug' = jug.set(j, capacity.get(j))
  action Drain(j: str): bool = jug' = jug.set(j, 0)
  action Pour(j: str, k: str): bool = {
    val room = capacity.get(k) - jug.get(k)
    val n = if (jug.get(j) < room) jug.get(j) else room
    jug' = jug.setBy(j, old => old - n).setBy(k, old => old + n)
  }

  action init = jug' = capacity.keys().mapBy(_ => 0)
  action step = {
    nondet j = capacity.keys().oneOf()
    any {
      Fill(j),
      Drain(j),
      nondet k = capacity.keys().exclude(Set(j)).oneOf()
      Pour(j, k),
    }
  }
}

module jugs {
  import kitchen(capacity = Map("small" -> 3, "big" -> 5)).*
}
