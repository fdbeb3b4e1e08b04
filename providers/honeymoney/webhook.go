package honeymoney

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/eventsig"
	"github.com/countersign/countersign/internal/jsonx"
	"github.com/countersign/countersign/webhook"
)

// An Event is a callback. Exactly one of its fields is set.
type Event struct {
	Transaction *TransactionEvent
	Appeal      *AppealEvent
}

// WebhookConfig configures NewWebhookReceiver. Its secret is the sign_token (inferred).
type WebhookConfig = webhook.Config

// NewWebhookReceiver returns a receiver of HoneyMoney's callbacks.
//
// What a callback's signature covers is inferred: its body, path and query, as for requests, so no proxy may rewrite
// the path. It covers no time either. Confirm a status with GetTransactionStatuses before acting on it.
func NewWebhookReceiver(config WebhookConfig) (*webhook.Receiver[Event], error) {
	return webhook.NewReceiver(webhook.Scheme[Event]{
		Name: "honeymoney", Check: checkEvent, Decode: decodeEvent, Acknowledgement: `{"status":"SUCCESS"}`,
	}, config)
}

func checkEvent(r *http.Request, body, secret []byte) (time.Time, error) {
	got := r.Header.Get("X-Signature")
	if got == "" {
		return time.Time{}, fmt.Errorf("%w: X-Signature", auth.ErrMissingHeader)
	}
	target := r.RequestURI
	if !strings.HasPrefix(target, "/") {
		target = r.URL.RequestURI()
	}
	// The provider's samples disagree on the "?".
	for _, form := range []string{target, strings.Replace(target, "?", "", 1)} {
		if eventsig.Equal(got, eventsig.HoneyMoney(secret, body, form)) {
			return time.Time{}, nil
		}
	}
	return time.Time{}, auth.ErrBadSignature
}

// decodeEvent makes up an id from what the callback says, since it has none of its own.
func decodeEvent(_ *http.Request, body []byte) (*Event, string, error) {
	if jsonx.Member(body, "appellationId") != nil {
		var a AppealEvent
		err := jsonx.Decode(body, &a, jsonx.DefaultLimits)
		return &Event{Appeal: &a}, fmt.Sprint("appeal ", a.AppellationID, " ", a.Status, " ", a.Amount.Decimal()), err
	}
	var t TransactionEvent
	err := jsonx.Decode(body, &t, jsonx.DefaultLimits)
	if err == nil && t.ID == 0 {
		err = errors.New("the callback names no transaction and no appeal")
	}
	return &Event{Transaction: &t}, fmt.Sprint("transaction ", t.ID, " ", t.Status, " ", t.Amount.Decimal()), err
}
