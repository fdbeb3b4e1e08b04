package sandbox_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/countersign/countersign/auth"
	hm "github.com/countersign/countersign/providers/honeymoney"
	ix "github.com/countersign/countersign/providers/iexexchanger"
	ya "github.com/countersign/countersign/providers/yandexrouting"
	"github.com/countersign/countersign/sandbox"
)

func TestOnlyAReplyFromTheSpecIsMarked(t *testing.T) {
	box, ctx := sandbox.Start(t), t.Context()
	var reply auth.Reply
	must(box.HoneyMoney().GetBalance(ctx, hm.WithReply(&reply)))(t)
	assert.Empty(t, reply.Header.Get("X-Countersign-Reply"))

	for range 2 { // the second is a replay
		review := must(box.IEXExchanger().CreateReview(ctx, ix.ReviewRequest{Name: "A", Text: "Good"}, ix.WithIdempotencyKey("review-1"), ix.WithReply(&reply)))(t)
		assert.Equal(t, "spec", reply.Header.Get("X-Countersign-Reply"))
		assert.Equal(t, "published", review.Status.Name)
	}
	assert.Equal(t, []bool{false, true, true}, each(box.Requests(), func(r sandbox.Request) bool { return r.FromSpec }))
}

type logged struct {
	*testing.T
	lines chan string
}

func (l logged) Logf(format string, args ...any) { l.lines <- fmt.Sprintf(format, args...) }

func TestAFilterThatIsNotAppliedIsNamed(t *testing.T) {
	log := logged{t, make(chan string, 10)}
	box := sandbox.Start(log)
	for target, want := range map[string]string{
		"/v2/merchant/transactions?status=PENDING&pageSize=5":             "",
		"/v2/merchant/transactions?sortBy=id&stauts=PENDING&type=DEPOSIT": "sortBy, stauts",
		"/v2/merchant/transactions?extId=a&extId=b":                       "extId",
		"/v2/merchant/banks?Currency=RUB&pageNumber=1":                    "Currency",
		"/v2/merchant/balance?%0A%D0%AF=1":                                `\n\u042f`,
	} {
		reply := must(box.HoneyMoney().Call(t.Context(), "GET", target, nil))(t)
		assert.Equal(t, want, reply.Header.Get("X-Countersign-Ignored"), target)
		if want != "" {
			assert.Contains(t, delivered(t, log.lines), "did not apply "+want)
		}
	}
	must(box.YandexRouting().AddMVRPTask(t.Context(), nil, plan("2030-04-15", "a")))(t)
	assert.Empty(t, log.lines, "a key in the query is no filter")
}

func TestSpecRepliesAnswerAnyID(t *testing.T) {
	box, ctx := sandbox.Start(t, sandbox.WithSpecReplies()), t.Context()
	assert.Equal(t, ya.OrderStatusNew, must(box.YandexRouting().GetOrder(ctx, 1, 404))(t).Status)
	must(box.YandexRouting().UpdateDepot(ctx, 1, 404, ya.DepotUpdate{}))(t)
	must(box.YandexRouting().WaitForImport(ctx, 1, "any"))(t)
	must(box.IEXExchanger().GetRoute(ctx, 404))(t)
	assert.False(t, must(box.CXPay().GetPaymentLink(ctx, "any"))(t).Livemode)
}

func TestAMemberThatTheSpecLacksIsNamed(t *testing.T) {
	client := sandbox.Start(t).YandexRouting()
	for target, body := range map[string]string{
		"couriers":       `{"number":"a","nickname":"A","phone":"+70000000000"}`,
		"couriers-batch": `[{"number":"b"},{"number":"c","nickname":"C"},{"number":"d","nickname":"D"}]`,
	} {
		reply := must(client.Call(t.Context(), "POST", "/api/v1/companies/7/"+target, []byte(body)))(t)
		assert.Equal(t, "nickname", reply.Header.Get("X-Countersign-Ignored"), target)
	}
}

func TestARefusedItemOfAListFilterNamesItsParameter(t *testing.T) {
	_, err := sandbox.Start(t).WunderTrading().Call(t.Context(), "GET", "/open_api/strategies/live?statuses=new,entred", nil)
	assert.ErrorContains(t, err, "statuses.1: value is not one of")
}
