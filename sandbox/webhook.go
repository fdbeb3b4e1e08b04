package sandbox

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"time"

	"github.com/countersign/countersign/internal/route"
	"github.com/countersign/countersign/sandbox/internal/standin"
)

var errNoSuchID = errors.New("has nothing with the id")

// Complete does what the world outside the API would do, and delivers the webhook that follows, if there is a URL for it.
//
// The id is that of an iEXExchanger order (it is paid out), a HoneyMoney transaction (it succeeds) or appeal (it is upheld),
// a CX Pay checkout session or payment (the customer pays), a WunderTrading limit trade (it is filled) or a Yandex task (it is solved).
func (s *Server) Complete(ctx context.Context, provider Provider, id string) error {
	svc, err := s.service(provider)
	if err != nil {
		return err
	}
	svc.mu.Lock()
	events, found := svc.Complete(id, s.now())
	standing := svc.webhookURL
	svc.mu.Unlock()
	if !found {
		return fmt.Errorf("sandbox: %s %w %q", provider, errNoSuchID, id)
	}
	for _, event := range events {
		if !isLoopbackURL(event.URL) {
			event.URL = "" // a program under test may well name its production URL
		}
		if event.URL = cmp.Or(event.URL, standing); event.URL != "" {
			if err := s.send(ctx, provider, event); err != nil {
				return fmt.Errorf("sandbox: delivering the webhook: %w", err)
			}
		}
	}
	return nil
}

// SetWebhookURL says where Complete delivers a provider's webhooks. The URL must be on loopback.
// A HoneyMoney transaction's own callbackUrl wins, if that is on loopback too.
func (s *Server) SetWebhookURL(provider Provider, url string) error {
	svc, err := s.sender(provider)
	if err != nil {
		return err
	}
	if !isLoopbackURL(url) {
		return errors.New("sandbox: a webhook URL must be on loopback, such as http://127.0.0.1:3000/hook")
	}
	svc.mu.Lock()
	defer svc.mu.Unlock()
	svc.webhookURL = url
	return nil
}

// WebhookSecret returns the secret that signs a provider's webhooks, or "" if it sends none.
func (s *Server) WebhookSecret(provider Provider) string {
	svc, err := s.service(provider)
	if err != nil {
		s.fail(err)
		return ""
	}
	return svc.WebhookSecret
}

// Webhook returns a signed delivery of any body, to hand to a handler or a client. It sends nothing.
func (s *Server) Webhook(ctx context.Context, provider Provider, url string, body []byte) (*http.Request, error) {
	svc, err := s.sender(provider)
	if err != nil {
		return nil, err
	}
	r, err := http.NewRequestWithContext(ctx, http.MethodPost, url, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	r.Header.Set("Content-Type", "application/json")
	svc.SignEvent(r, body, s.now())
	return r, nil
}

func (s *Server) sender(provider Provider) (*service, error) {
	svc, err := s.service(provider)
	if err == nil && svc.SignEvent == nil {
		err = fmt.Errorf("sandbox: %s sends no webhooks", provider)
	}
	return svc, err
}

func (s *Server) send(ctx context.Context, provider Provider, event standin.Event) error {
	ctx, cancel := context.WithTimeout(ctx, 10*time.Second)
	defer cancel()
	r, err := s.Webhook(ctx, provider, event.URL, event.Body)
	if err != nil {
		return err
	}
	resp, err := s.transport.RoundTrip(r) // which follows no redirect off loopback
	if err != nil {
		return err
	}
	defer resp.Body.Close()
	if resp.StatusCode/100 != 2 {
		return errors.New("the receiver answered " + resp.Status)
	}
	return nil
}

func isLoopbackURL(text string) bool {
	u, err := url.Parse(text)
	return err == nil && (u.Scheme == "http" || u.Scheme == "https") && route.Loopback(u.Hostname())
}
