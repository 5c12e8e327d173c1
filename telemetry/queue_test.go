package telemetry

import (
	"errors"
	"fmt"
	"slices"
	"testing"
)

func TestAFullQueueDropsTheOldest(t *testing.T) {
	for _, q := range []*queue{newQueue(3, 1000), newQueue(1000, 3)} {
		for i := range 5 {
			if dropped := q.push(Message{Topic: fmt.Sprint(i)}); dropped != (i >= 3) {
				t.Errorf("message %d: dropped is %v", i, dropped)
			}
		}
		if m, _ := q.pop(); m.Topic != "2" {
			t.Errorf("the oldest is %q", m.Topic)
		}
	}
}

func TestAnOutboxLosesNothingToAFailedSend(t *testing.T) {
	o := newOutbox()
	for _, m := range []Message{{"plan", []byte("1"), true}, {"events", []byte("a"), false}, {"plan", []byte("2"), true}, {"events", []byte("b"), false}} {
		o.add(m)
	}
	_ = o.drain(func(_ string, _ []byte, retained bool) error {
		if retained {
			return nil
		}
		return errors.New("lost")
	})
	o.resendRetained()
	var sent []string
	err := o.drain(func(_ string, payload []byte, _ bool) error { sent = append(sent, string(payload)); return nil })
	if err != nil || !slices.Equal(sent, []string{"2", "a", "b"}) {
		t.Errorf("got %v, %v", sent, err)
	}
}
