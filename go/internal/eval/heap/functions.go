package heap

// Values returns the values of a function or sequence, in the order of its keys.
func (h *Heap) Values(f V) ([]V, bool) {
	words, isSequence := h.As(Sequence, f)
	if isSequence {
		return words, true
	}
	if words, isFunction := h.As(Function, f); isFunction {
		return words[1:], true
	}
	return nil, false
}

// Key returns the key of a function's i-th value.
func (h *Heap) Key(f V, i int) V {
	if words, isFunction := h.As(Function, f); isFunction {
		return h.Words(words[0])[i]
	}
	return SmallInt(i + 1)
}

// Domain returns None for what is no function.
func (h *Heap) Domain(f V) V {
	if words, isFunction := h.As(Function, f); isFunction {
		return words[0]
	}
	if words, isSequence := h.As(Sequence, f); isSequence {
		return h.Tighten(h.Range(1, len(words)))
	}
	return None
}

// Locate returns a function's words, and the position in them of a key's value, or -1.
func (h *Heap) Locate(f, key V) (kind Kind, words []V, at int) {
	if (f+1)&tagMask > 1 || f == None {
		return Int, nil, -1
	}
	node := h.node(f)
	kind, words = Kind(node[0]&(1<<kindBits-1)), node[1:1+node[0]>>kindBits]
	switch kind {
	case Sequence:
		if at := key.Small() - 1; key.IsSmall() && uint(at) < uint(len(words)) {
			return kind, words, at
		}
	case Function:
		keys := h.Words(words[0])
		// Keys that count up need no search.
		if at := uint(key-keys[0]) >> tagBits; at < uint(len(keys)) && keys[at] == key {
			return kind, words, 1 + int(at)
		}
		if at := h.Find(keys, key); at >= 0 {
			return kind, words, 1 + at
		}
	}
	return kind, words, -1
}

// Apply returns f[key], or None if there is no such value.
func (h *Heap) Apply(f, key V) V {
	if _, words, at := h.Locate(f, key); at >= 0 {
		return words[at]
	}
	return None
}

// Begin starts a function on a listed set. The caller pushes its values, and then calls Pop with the results.
func (h *Heap) Begin(domain V) (Kind, int) {
	keys, mark := h.Words(domain), h.Mark()
	if len(keys) == 0 || keys[0] == SmallInt(1) && keys[len(keys)-1] == SmallInt(len(keys)) {
		return Sequence, mark
	}
	h.Push(domain)
	return Function, mark
}
