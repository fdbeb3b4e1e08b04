//go:build !unix

package bench_test

import "testing"

// measure reports no processor time on a system without getrusage.
func measure(b *testing.B) func() {
	b.Helper()
	b.ReportAllocs()
	return func() {}
}
