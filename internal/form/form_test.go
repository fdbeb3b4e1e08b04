package form_test

import (
	"io"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/internal/form"
	"github.com/countersign/countersign/value"
)

func TestEveryOpeningGivesTheSameParts(t *testing.T) {
	for _, name := range []string{"a.png", `чек "1".png`, "a\r\nX-Forged: 1.png"} {
		f, source := form.New(), strings.NewReader("content")
		f.Field("comment", "paid")
		_, err := f.File("img", value.File{Name: name, Reader: source})
		require.NoError(t, err)
		req := httptest.NewRequestWithContext(t.Context(), "POST", "/", nil)
		f.Attach(req)

		abandoned, err := req.GetBody()
		require.NoError(t, err)
		_, err = io.CopyN(io.Discard, abandoned, req.ContentLength-70)
		require.NoError(t, err)
		again, err := req.GetBody()
		require.NoError(t, err)
		whole, err := io.ReadAll(again)
		require.NoError(t, err)
		assert.Len(t, whole, int(req.ContentLength))

		file, header, err := req.FormFile("img")
		require.NoError(t, err)
		content, err := io.ReadAll(file)
		require.NoError(t, err)
		assert.Equal(t, []string{"paid", name, "image/png", "content"},
			[]string{req.FormValue("comment"), header.Filename, header.Header.Get("Content-Type"), string(content)})
		assert.Len(t, header.Header, 2)

		f.Close()
		assert.Equal(t, len("content"), source.Len(), "the reader is put back")
	}
}

func TestAFileThatShrinksOrIsClosedFailsTheRead(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.txt")
	require.NoError(t, os.WriteFile(path, []byte("content"), 0o600))
	f := form.New()
	content, err := f.File("file", value.File{Path: path})
	require.NoError(t, err)
	require.NoError(t, os.Truncate(path, 2))
	_, err = io.ReadAll(content)
	require.ErrorContains(t, err, "became shorter")
	f.Close()
	_, err = io.ReadAll(content)
	require.ErrorIs(t, err, os.ErrClosed)
}
