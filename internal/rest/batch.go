package rest

import "fmt"

// AtMost refuses a batch that is over the provider's limit. Splitting it here would let a failure apply only a part.
func AtMost(r *Request, limit, items int) {
	if items > limit {
		r.Fail(fmt.Errorf("the batch has %d objects, and the provider takes at most %d: send it in parts, as slices.Chunk(batch, %[2]d) makes them", items, limit))
	}
}
