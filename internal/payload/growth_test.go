package payload_test

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/internal/payload"
)

func TestAnAnnouncedSizeIsOnlyAHint(t *testing.T) {
	const size = 5 << 20
	body := bytes.Repeat([]byte("0123456789abcdef"), size/16)
	for _, announced := range []int64{0, 1, size - 1, size, size + 1, 1 << 40} {
		got, err := payload.ReadAtMost(bytes.NewReader(body), announced, 1<<40)
		require.NoError(t, err)
		assert.True(t, bytes.Equal(body, got), announced)
		assert.LessOrEqual(t, cap(got), 4*size+1, announced)
		if announced == size {
			assert.Equal(t, size+1, cap(got))
		}
	}
}
