package honeymoney_test

import (
	"io"
	"mime/multipart"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/internal/dev/clienttest"
	"github.com/countersign/countersign/providers/honeymoney"
	"github.com/countersign/countersign/sandbox"
)

// Pitfalls: a form loses its decimal, and a multipart body differs between attempts.
func TestAnAppealArrivesWholeOnEveryAttempt(t *testing.T) {
	box := sandbox.Start(t, sandbox.WithSpecReplies())
	spy := clienttest.Watch(box)
	path := filepath.Join(t.TempDir(), "statement.pdf")
	require.NoError(t, os.WriteFile(path, []byte("pdf"), 0o600))
	names := []string{`чек "1".png`, "a\r\nContent-Type: x\r\n\r\n.png"}

	box.Inject(sandbox.HoneyMoney, "CreateAppeal", sandbox.RateLimit)
	_, err := box.HoneyMoney(honeymoney.WithHTTPClient(spy.Client)).CreateAppeal(t.Context(), honeymoney.AppealRequest{
		TransactionID: 7, Amount: honeymoney.MustDecimal("131072.10"), Comment: "Оплачено", VideoURLs: []string{"https://shop.example/v.mp4"},
		Images:  []honeymoney.File{{Name: names[0], Reader: strings.NewReader("one")}, {Name: names[1], Reader: strings.NewReader("two")}},
		Reports: []honeymoney.File{{Path: path}},
	})
	require.NoError(t, err)
	bodies := spy.Bodies()
	require.Equal(t, []string{bodies[0], bodies[0]}, bodies)

	_, boundary, _ := strings.Cut(box.Requests()[1].Header.Get("Content-Type"), "boundary=")
	parts := multipart.NewReader(strings.NewReader(bodies[0]), boundary)
	for _, want := range [][3]string{
		{"transactionId", "", "7"}, {"amount", "", "131072.10"}, {"comment", "", "Оплачено"}, {"img", names[0], "one"}, {"img", names[1], "two"},
		{"report", "statement.pdf", "pdf"}, {"videoPath", "", "https://shop.example/v.mp4"},
	} {
		part, err := parts.NextPart()
		require.NoError(t, err)
		content, err := io.ReadAll(part)
		require.NoError(t, err)
		assert.Equal(t, want, [3]string{part.FormName(), part.FileName(), string(content)})
	}
}
