package honeymoney_test

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/providers/honeymoney"
)

func TestCallbacks(t *testing.T) {
	receiver, err := honeymoney.NewWebhookReceiver(honeymoney.WebhookConfig{Secrets: []string{"sign"}})
	require.NoError(t, err)
	var handled []string
	handler := receiver.Handler(func(_ context.Context, e *honeymoney.Event) error {
		if e.Appeal != nil {
			handled = append(handled, fmt.Sprint("appeal ", e.Appeal.AppellationID, " ", e.Appeal.Status, " ", e.Appeal.Amount))
		} else {
			handled = append(handled, fmt.Sprint(e.Transaction.ID, " ", e.Transaction.Status))
		}
		return nil
	})
	for _, test := range []struct {
		body, signedTarget string
		status             int
	}{
		{`{"id":7,"status":"DENIED"}`, "/hook?shop=1", 200},
		{`{"id":7, "status":"DENIED"}`, "/hookshop=1", 200},
		{`{"transactionId":7,"extId":"x","appellationId":3,"closeReasonCode":"c","amount":10.50,"status":"SUCCESS"}`, "/hook?shop=1", 200},
		{`{"id":7,"status":"SUCCESSFUL"}`, "/hook?shop=1", 200},
		{`{"id":8,"status":"SUCCESSFUL"}`, "/hook?shop=2", 401},
		{`{}`, "/hook?shop=1", 400},
	} {
		mac := hmac.New(sha256.New, []byte("sign"))
		mac.Write([]byte(test.body + test.signedTarget))
		r, w := httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/hook?shop=1", strings.NewReader(test.body)), httptest.NewRecorder()
		r.Header.Set("X-Signature", hex.EncodeToString(mac.Sum(nil)))
		handler.ServeHTTP(w, r)
		assert.Equal(t, test.status, w.Code, test.body)
		assert.Equal(t, test.status == 200, w.Body.String() == `{"status":"SUCCESS"}`)
	}
	assert.Equal(t, []string{"7 DENIED", "appeal 3 SUCCESS 10.50", "7 SUCCESSFUL"}, handled)
}
