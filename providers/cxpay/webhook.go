package cxpay

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/eventsig"
	"github.com/countersign/countersign/internal/jsonx"
	"github.com/countersign/countersign/webhook"
)

// The documented event types. Others exist.
const (
	EventPaymentSucceeded  = "payment_intent.succeeded"
	EventPaymentFailed     = "payment_intent.payment_failed"
	EventCheckoutCompleted = "checkout_session.completed"
	EventCheckoutExpired   = "checkout_session.expired"
)

// An Event is a webhook. The documented envelope and that of the provider's sample both fill the same fields.
type Event struct {
	ID        string `json:"id"`
	Type      string `json:"type"`
	Livemode  bool   `json:"livemode"`
	CreatedAt Time   `json:"created_at" also:"createdAt="`
	// Data is the resource, as raw JSON.
	Data json.RawMessage `json:"data"`

	// One of these is set if Type names its kind. An event may carry fewer fields than a read gives.
	// Their JSON names are not the provider's: they let an event pass through a queue.
	PaymentIntent   *PaymentIntent   `json:"countersign_payment_intent,omitempty"`
	CheckoutSession *CheckoutSession `json:"countersign_checkout_session,omitempty"`
	Refund          *Refund          `json:"countersign_refund,omitempty"`
	PaymentLink     *PaymentLink     `json:"countersign_payment_link,omitempty"`
}

// WebhookConfig configures NewWebhookReceiver. Its secrets start with whsec_, and are not the API secret.
type WebhookConfig = webhook.Config

// NewWebhookReceiver returns a receiver of CX Pay's events, under either name of the signature header.
func NewWebhookReceiver(config WebhookConfig) (*webhook.Receiver[Event], error) {
	return webhook.NewReceiver(webhook.Scheme[Event]{Name: "cxpay", Check: checkEvent, Decode: decodeEvent}, config)
}

func checkEvent(r *http.Request, body, secret []byte) (time.Time, error) {
	header := cmp.Or(r.Header.Get("CXPay-Signature"), r.Header.Get("X-CXPay-Signature"))
	if header == "" {
		return time.Time{}, fmt.Errorf("%w: CXPay-Signature", auth.ErrMissingHeader)
	}
	var timestamp string
	var signatures []string
	for pair := range strings.SplitSeq(header, ",") {
		switch name, text, _ := strings.Cut(strings.TrimSpace(pair), "="); name {
		case "t":
			timestamp = text
		case "v1":
			signatures = append(signatures, text)
		}
	}
	seconds, err := strconv.ParseUint(timestamp, 10, 40)
	if err != nil {
		return time.Time{}, fmt.Errorf("%w: the header must be t=<Unix seconds>,v1=<hex>", auth.ErrBadSignature)
	}
	want := eventsig.CXPay(secret, timestamp, body)
	for _, got := range signatures {
		if eventsig.Equal(got, want) {
			return time.Unix(int64(seconds), 0), nil
		}
	}
	return time.Time{}, auth.ErrBadSignature
}

func decodeEvent(_ *http.Request, body []byte) (*Event, string, error) {
	var e Event
	err := jsonx.Decode(body, &e, jsonx.DefaultLimits)
	if err != nil {
		return nil, "", err
	}
	if e.ID == "" {
		return nil, "", errors.New("the event has no id")
	}
	// In the documented envelope data.object is the resource's kind; in the sample's it is the resource.
	if inner := jsonx.Member(e.Data, "object"); inner != nil && inner[0] == '{' {
		e.Data = inner
	}
	if e.Data == nil {
		return &e, e.ID, nil
	}
	switch kind, _, _ := strings.Cut(e.Type, "."); kind {
	case "payment_intent":
		if err = jsonx.Decode(e.Data, &e.PaymentIntent, jsonx.DefaultLimits); e.PaymentIntent != nil {
			e.PaymentIntent.ID = cmp.Or(e.PaymentIntent.ID, jsonx.Text(e.Data, "paymentIntentId"))
		}
	case "checkout_session":
		err = jsonx.Decode(e.Data, &e.CheckoutSession, jsonx.DefaultLimits)
	case "refund":
		err = jsonx.Decode(e.Data, &e.Refund, jsonx.DefaultLimits)
	case "payment_link":
		err = jsonx.Decode(e.Data, &e.PaymentLink, jsonx.DefaultLimits)
	}
	return &e, e.ID, err
}
