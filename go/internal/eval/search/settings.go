package search

// These were chosen by trials on etcd's spec and on GMS's. No result hangs on the exact value of one.
const (
	// A walk has so many steps, or two or four times as many.
	shortestWalk = 16
	// So many of a hundred steps that the code is offered are of long walks, which have so many steps, or two or four times as many.
	longPercent, shortestLongWalk = 30, 100
	// New weights are drawn once in so many steps, or in up to 16 times as many.
	leastRedrawOdds = 4
	// In so many draws of a hundred, no step need bring news.
	laxPercent = 10
	// An action's weight is doubled at random, fewer than so many times.
	maxDoublings = 4
	// A move loses so much of its weight each time it is taken.
	fatiguePercent = 10
	// So many walks of a hundred go on from an entry's richest way, and not from its shortest.
	richPercent = 25
	// So many walks of a hundred start from an initial state.
	freshPercent = 6
	// Integers are told apart up to the first of these, and sizes and differences up to the second.
	exactIntegers, exactSizes = 7, 3
)
