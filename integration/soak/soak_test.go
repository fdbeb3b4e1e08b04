// Package soak_test sends many writes through faults, and audits the sandbox's ledger. docs/soaks.md has the methods and results.
package soak_test

import (
	"context"
	"flag"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"
)

var (
	writes = flag.Int("writes", 2000, "the logical writes of each soak")
	seed   = flag.Uint64("seed", 1, "the seed of the faults and of the choice of writes")
)

const faultShare = 0.3

// share hands the numbers from 1 to total, in order, to a pool of goroutines, and waits for them.
func share(goroutines, total int, do func(n int)) {
	var next atomic.Int64
	var pool sync.WaitGroup
	for range goroutines {
		pool.Go(func() {
			for n := int(next.Add(1)); n <= total; n = int(next.Add(1)) {
				do(n)
			}
		})
	}
	pool.Wait()
}

// inParallel returns how many callers a run of total writes has, up to most. A short run has few: under the race detector
// on a busy machine, many would queue for the processor until most attempts timed out.
func inParallel(most, total int) int { return min(most, 1+total/100) }

// Each write has a random stream for each purpose, so that every process and every run draws the same for it.
const (
	forKind = iota
	forCaller
)

func draws(purpose, n int) *rand.Rand {
	return rand.New(rand.NewPCG(*seed, uint64(purpose)<<32|uint64(n)))
}

// impatient gives a call a deadline that may fall anywhere in it, from a microsecond to half a second.
func impatient(ctx context.Context, random *rand.Rand) (context.Context, context.CancelFunc) {
	return context.WithTimeout(ctx, time.Microsecond<<random.IntN(20))
}
