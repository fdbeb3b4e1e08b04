package payload

import (
	"context"
	"strings"
)

// A Claim is what a typed client knows of a call's idempotency key, and the doer cannot.
type Claim struct {
	Key string
	// New says that no earlier call has had an effect under the key.
	New bool
	// Check, unless it is nil, is asked just before each attempt. An error ends the call without it.
	Check func() error
}

type claimKey struct{}

// WithClaim passes claim to the doer.
func WithClaim(ctx context.Context, claim Claim) context.Context {
	return context.WithValue(ctx, claimKey{}, claim)
}

// ClaimOn returns the claim on key, or an empty one. A context can reach other calls than the one that it was made for.
func ClaimOn(ctx context.Context, key string) Claim {
	if claim, _ := ctx.Value(claimKey{}).(Claim); claim.Key == key {
		return claim
	}
	return Claim{}
}

const uuidLength, markLength = 36, 6

// GeneratedKey makes a random UUID into an idempotency key that is known for the client's own: its last digits repeat its first.
// A call with such a key is not journalled, so when a caller repeats it, the journal must not take the key for new.
func GeneratedKey(uuid string) string { return uuid[:uuidLength-markLength] + uuid[:markLength] }

// IsGeneratedKey reports whether key starts with one that GeneratedKey made.
func IsGeneratedKey(key string) bool {
	return len(key) >= uuidLength && strings.Count(key[:uuidLength], "-") == 4 && key[13:15] == "-4" &&
		key[:markLength] == key[uuidLength-markLength:uuidLength]
}
