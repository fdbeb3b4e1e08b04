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
