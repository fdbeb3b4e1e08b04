package payload

import (
	"context"
	"crypto/rand"
	"encoding/hex"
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

// NewUUID returns the text of a random UUID.
func NewUUID() (id [uuidLength]byte) {
	var bits [16]byte
	rand.Read(bits[:])
	bits[6], bits[8] = bits[6]&0x0f|0x40, bits[8]&0x3f|0x80
	text := id[:0]
	for _, group := range [...][]byte{bits[:4], bits[4:6], bits[6:8], bits[8:10]} {
		text = append(hex.AppendEncode(text, group), '-')
	}
	hex.Encode(id[len(text):], bits[10:])
	return id
}

// GenerateKey returns an idempotency key that is known for the client's own: a random UUID whose last digits repeat its first.
// A call with such a key is not journalled, so when a caller repeats it, the journal must not take the key for new.
func GenerateKey() string {
	id := NewUUID()
	copy(id[uuidLength-markLength:], id[:markLength])
	return string(id[:])
}

// IsGeneratedKey reports whether key starts with one that GenerateKey made.
func IsGeneratedKey(key string) bool {
	return len(key) >= uuidLength && strings.Count(key[:uuidLength], "-") == 4 && key[13:15] == "-4" &&
		key[:markLength] == key[uuidLength-markLength:uuidLength]
}
