package payload_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/countersign/countersign/internal/payload"
)

func TestAGeneratedKeyIsAUUIDThatIsKnownAgain(t *testing.T) {
	const version4 = `^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$`
	id, key := payload.NewUUID(), payload.GenerateKey()
	assert.Regexp(t, version4, string(id[:]))
	assert.Regexp(t, version4, key)
	assert.NotEqual(t, key, payload.GenerateKey())
	assert.True(t, payload.IsGeneratedKey(key))
	assert.True(t, payload.IsGeneratedKey("3f2a9c1e-7b4d-4e8a-9c21-5d6e7f3f2a9c"), "a key that a user has stored")
	assert.False(t, payload.IsGeneratedKey("3f2a9c1e-7b4d-4e8a-9c21-5d6e7f8a9b0c"))
}
