package bench_test

import (
	"fmt"
	"net/http"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/providers/cxpay"
)

func BenchmarkScale(b *testing.B) {
	for _, locations := range []int{1000, 10_000, 100_000} {
		b.Run(fmt.Sprint("plan/", locations), func(b *testing.B) { benchmarkPlan(b, locations) })
	}
	for _, pages := range []int{100, 1000} {
		b.Run(fmt.Sprint("pages/", pages), func(b *testing.B) { benchmarkPages(b, pages) })
	}
}

// perItem runs work, which handles so many items, and reports the time and the allocation of each.
func perItem(b *testing.B, items int, work func()) {
	b.Helper()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for b.Loop() {
		work()
	}
	runtime.ReadMemStats(&after)
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*items), "ns/item")
	b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/float64(b.N*items), "B/item")
}

// benchmarkPlan encodes and signs a task, and decodes its result: a route for every 50 locations.
func benchmarkPlan(b *testing.B, locations int) {
	b.Helper()
	task, _ := tasks(locations)
	queued, result := []byte(`{"id":"task"}`), planJSON(b, locations)
	client := newYandex(b, &memory{reply: func(r *http.Request) []byte {
		if r.Method == http.MethodPost {
			return queued
		}
		return result
	}})

	perItem(b, locations, func() {
		info, err := client.AddMVRPTask(b.Context(), nil, task)
		require.NoError(b, err)
		done, err := client.GetMVRPResult(b.Context(), info.ID)
		require.NoError(b, err)
		require.Len(b, done.Result.Routes, locations/stopsPerRoute)
	})
}

// benchmarkPages iterates over pages of 100 payments. held-B is how much the live heap has grown by the last one.
func benchmarkPages(b *testing.B, pages int) {
	b.Helper()
	const size = 100
	items := strings.Repeat(`,{"id":"pi_a1b2c3d4","status":"succeeded","amount":1999,"currency":"EUR","created_at":"2026-01-15T09:00:00.000Z"}`, size)[1:]
	var page []byte
	client := newCXPay(b, memoryURL, cxpay.WithHTTPClient(&http.Client{Transport: &memory{reply: func(r *http.Request) []byte {
		n, _ := strconv.Atoi(strings.TrimPrefix(r.URL.RawQuery, "cursor="))
		if page = append(append(page[:0], `{"data":[`...), items...); n+1 == pages {
			return append(page, "]}"...)
		}
		page = fmt.Appendf(page, `],"next_cursor":"%d"}`, n+1)
		return page
	}}}))
	iterate := func(atLast func()) {
		n := 0
		for _, err := range client.AllPaymentIntents(b.Context(), nil) {
			if n++; err != nil {
				b.Fatal(err)
			} else if n == pages*size {
				atLast()
			}
		}
		require.Equal(b, pages*size, n)
	}
	perItem(b, pages*size, func() { iterate(func() {}) })

	live := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC() // the second empties the pools
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	before := live()
	iterate(func() { b.ReportMetric(live()-before, "held-B") })
}
