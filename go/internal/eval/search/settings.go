package search

// These were chosen by trials on etcd's spec and on GMS's. No result hangs on the exact value of one.
const (
	// A walk has so many steps, or two or four times as many.
	shortestWalk = 16
	// New weights are drawn once in so many steps, or in up to 16 times as many.
	leastRedrawOdds = 16
	// In so many draws of a hundred, no step need bring news.
	laxPercent = 10
	// An action's weight is doubled at random, fewer than so many times.
	maxDoublings = 4
	// A move loses so much of its weight each time it is taken.
	fatiguePercent = 30
	// Integers are told apart up to the first of these, and sizes and differences up to the second.
	exactIntegers, exactSizes = 7, 3
)
