package integration_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/contrib/instrumentation/net/http/otelhttp"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/sdk/trace/tracetest"

	"github.com/countersign/countersign/providers/cxpay"
	"github.com/countersign/countersign/sandbox"
)

func TestOtelhttpGetsASpanPerAttempt(t *testing.T) {
	spans := tracetest.NewSpanRecorder()
	tracing := sdktrace.NewTracerProvider(sdktrace.WithSpanProcessor(spans))
	box := sandbox.Start(t)
	client := box.CXPay(cxpay.WithHTTPClient(&http.Client{
		Transport: otelhttp.NewTransport(box.HTTPClient().Transport, otelhttp.WithTracerProvider(tracing)),
	}))

	// A read that is lost on a reused connection is one that net/http would resend, beneath otelhttp.
	box.Inject(sandbox.CXPay, "GetMe", "", sandbox.LoseReply)
	ctx, parent := tracing.Tracer("shop").Start(t.Context(), "checkout")
	for range 2 {
		_, err := client.GetMe(ctx)
		require.NoError(t, err)
	}
	require.Len(t, box.Requests(), 3)
	assert.NotEqual(t, box.Requests()[1].Nonce, box.Requests()[2].Nonce)
	require.Len(t, spans.Ended(), 3)
	for _, span := range spans.Ended() {
		assert.Equal(t, parent.SpanContext().SpanID(), span.Parent().SpanID())
	}
}
