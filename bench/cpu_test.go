//go:build unix

package bench_test

import (
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
)

// measure returns a function that reports the processor time since, for each iteration. That counts the garbage
// collector's other threads, which the clock hides, and leaves out the time that other programs take.
func measure(b *testing.B) func() {
	b.Helper()
	b.ReportAllocs()
	used := func() int64 {
		var usage syscall.Rusage
		require.NoError(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
		return usage.Utime.Nano() + usage.Stime.Nano()
	}
	start := used()
	return func() { b.ReportMetric(float64(used()-start)/float64(b.N), "cpu-ns/op") }
}
