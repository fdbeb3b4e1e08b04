// Package bucket sizes a token bucket so that it keeps to a provider's limit.
package bucket

import (
	"errors"
	"time"
)

// Size returns the burst and the time per token of a bucket that hands out at most
// limit tokens in any window. A full bucket and its refill count together, so the
// burst, a twelfth of the limit, is taken out of the rate.
func Size(limit int, window time.Duration) (burst int, interval time.Duration, err error) {
	if limit <= 0 || window <= 0 {
		return 0, 0, errors.New("a rate limit needs a positive count and window")
	}
	burst = max(1, limit/12)
	return burst, window/time.Duration(max(1, limit-burst)) + 1, nil
}
