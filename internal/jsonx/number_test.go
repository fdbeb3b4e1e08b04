package jsonx_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/internal/jsonx"
)

// Short numbers take a way of their own in each direction, which must end where the standard library's does.
func TestFloatsAreWrittenAndReadToTheBit(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	numbers := []float64{0, math.Copysign(0, -1), 1e-7, 1e-6, 0.1 + 0.2, 99999999.9999999, 1e8, 1e15, 1e21, 999999999999999}
	for range 100_000 {
		n := float64(random.Int64()>>random.IntN(63)) / math.Pow10(random.IntN(12))
		numbers = append(numbers, n, -math.Nextafter(n, float64(random.IntN(2))*n))
	}
	want, err := json.Marshal(numbers)
	require.NoError(t, err)
	got, err := jsonx.EncodeRequest(&numbers)
	require.NoError(t, err)
	var back []float64
	require.NoError(t, jsonx.Decode(want, &back, jsonx.DefaultLimits))

	wanted, written := strings.Split(string(want), ","), strings.Split(string(got), ",")
	for i, n := range numbers {
		if written[i] != wanted[i] || math.Float64bits(back[i]) != math.Float64bits(n) {
			t.Fatalf("%s was written as %s and read as %v", wanted[i], written[i], back[i])
		}
	}
	_, err = jsonx.EncodeRequest(&[]point{{Lon: math.NaN()}})
	require.EqualError(t, err, "encoding the body[0].Lon: json: unsupported value: NaN")
}

func TestAListIsAllocatedAtItsSize(t *testing.T) {
	var got order
	require.NoError(t, jsonx.Decode([]byte(`{"parts":[`+strings.Repeat(`{"name":"a,\"],[","tags":{"b":[1,2],"c":3}},`, 299)+`{}]}`), &got, jsonx.DefaultLimits))
	assert.Len(t, got.Parts, 300)
	assert.Less(t, cap(got.Parts), 350)

	commas := []byte("[" + strings.Repeat(",", 1<<20) + "]")
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	require.ErrorContains(t, jsonx.Decode(commas, new([]order), jsonx.DefaultLimits), "not valid JSON")
	runtime.ReadMemStats(&after)
	assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(20<<20), "room is not given for items that the text cannot hold")
}
