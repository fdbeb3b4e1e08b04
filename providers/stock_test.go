package providers_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	cxgen "github.com/countersign/countersign/gen/cxpay"
	iexgen "github.com/countersign/countersign/gen/iexexchanger"
	"github.com/countersign/countersign/internal/dev/clienttest"
	"github.com/countersign/countersign/providers/iexexchanger"
	"github.com/countersign/countersign/sandbox"
)

func TestASignerAloneIsTheEditorOfAStockClient(t *testing.T) {
	box := sandbox.Start(t)
	env, spy := box.Env(), clienttest.Watch(box)
	signer, err := auth.NewSigner(auth.IEXExchanger(), env["IEXEXCHANGER_API_KEY"], env["IEXEXCHANGER_API_SECRET"])
	require.NoError(t, err)
	client, err := iexgen.NewClientWithResponses(env["IEXEXCHANGER_BASE_URL"], iexgen.WithRequestEditorFn(signer.Edit), iexgen.WithHTTPClient(spy.Client))
	require.NoError(t, err)

	resp, err := client.ListOrdersWithResponse(t.Context(), &iexgen.ListOrdersParams{
		Email: new("a+b@example.com"), AmountMin: new(iexexchanger.MustDecimal("131072.01")),
	})
	require.NoError(t, err)
	require.Equal(t, http.StatusOK, resp.StatusCode(), "%s", resp.Body)
	assert.Regexp(t, `amount_min(\]|%5D)=131072\.01`, spy.Queries()[0])
}

func TestATypedClientIsTheDoerOfAStockClient(t *testing.T) {
	box := sandbox.Start(t)
	client, err := cxgen.NewClientWithResponses(box.Env()["CXPAY_BASE_URL"], cxgen.WithHTTPClient(box.CXPay()))
	require.NoError(t, err)
	box.Inject(sandbox.CXPay, "", sandbox.LoseReply)
	resp, err := client.CreateCheckoutSessionWithResponse(t.Context(), &cxgen.CreateCheckoutSessionParams{IdempotencyKey: "cart-7"}, checkout)
	require.NoError(t, err)
	assert.EqualValues(t, 5000, resp.JSON200.Amount)
	assert.Len(t, box.Requests(), 2)
	assert.Len(t, box.Ledger(), 1)
}
