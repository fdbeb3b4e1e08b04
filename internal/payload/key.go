package payload

import "context"

type newKey struct{}

// WithNewKey tells the doer that no earlier call has had an effect under this idempotency key.
func WithNewKey(ctx context.Context, key string) context.Context {
	return context.WithValue(ctx, newKey{}, key)
}

// KeyIsNew reports whether WithNewKey vouched for key.
func KeyIsNew(ctx context.Context, key string) bool { return ctx.Value(newKey{}) == key }

const uuidLength, markLength = 36, 6

// GeneratedKey makes a random UUID into an idempotency key that is known for the client's own: its last digits repeat its first.
// A call with such a key is not journalled, so when a caller repeats it, the journal must not take the key for new.
func GeneratedKey(uuid string) string { return uuid[:uuidLength-markLength] + uuid[:markLength] }

// IsGeneratedKey reports whether key starts with one that GeneratedKey made.
func IsGeneratedKey(key string) bool {
	return len(key) >= uuidLength && key[:markLength] == key[uuidLength-markLength:uuidLength]
}
