package cover

import (
	"runtime"
	"testing"
)

// Graphs have one or two million edges unless their names say otherwise.
var benchmarks = []struct {
	name  string
	build func() Graph
}{
	{"Pigeons", func() Graph { return pigeons(13, 8) }},
	{"Pigeons12M", func() Graph { return pigeons(16, 9) }},
	{"Replication", func() Graph { return replication(3, 2) }},
	{"Replication6M", func() Graph { return replication(4, 2) }},
	{"Mutex4M", func() Graph { return mutex(6, 0) }},
	{"MutexWithCrashes", func() Graph { return mutex(5, 3) }},
	{"Window", func() Graph { return window(3, 4) }},
	{"Lattice", func() Graph { return lattice(4, 21) }},
	{"Automata", func() Graph { return automata(6) }},
	{"Tangle", func() Graph { return tangle(200_000) }},
	{"Chain10M", func() Graph { return chain(10_000_000) }},
	{"Ring10M", func() Graph { return ring(10_000_000) }},
	{"Ladder", func() Graph { return ladder(700_000) }},
	{"Tank", func() Graph { return tank(350_000) }},
	{"Band", func() Graph { return band(400_000, 8) }},
}

func allocatedBytes() uint64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return stats.TotalAlloc
}

func BenchmarkSolve(b *testing.B) {
	for _, benchmark := range benchmarks {
		b.Run(benchmark.name, func(b *testing.B) {
			g := benchmark.build()
			before := allocatedBytes()
			for b.Loop() {
				if _, err := Solve(b.Context(), g); err != nil {
					b.Fatal(err)
				}
			}
			edges := float64(b.N) * float64(len(g.Target))
			b.ReportMetric(float64(b.Elapsed())/edges, "ns/edge")
			b.ReportMetric(float64(allocatedBytes()-before)/edges, "B/edge")
		})
	}
}

func BenchmarkPaths(b *testing.B) {
	g := replication(3, 2)
	c, err := Solve(b.Context(), g)
	if err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		for range c.Paths() {
		}
	}
	edges := float64(len(g.Target))
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)/edges, "ns/edge")
	b.ReportMetric(float64(unsharedSteps(c))/edges, "unshared/edge")
}
