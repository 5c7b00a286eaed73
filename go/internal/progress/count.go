package progress

import "fmt"

// Count returns a number with its noun: "1 path", "2 paths".
func Count[N int | int64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
