package broker

import (
	"testing"
	"time"
)

func TestASubscriberFarBehindIsDropped(t *testing.T) {
	h := newHub(Settings{})
	c := &connection{id: "a", window: 1}
	h.attach(c, true)
	old := &message{topic: "t", published: time.Now().Add(-time.Hour)}
	c.session.enqueue(delivery{message: old, retain: true, queued: time.Now()})
	if batch, fault := h.nextBatch(c); len(batch) != 1 || fault != nil {
		t.Errorf("a retained message may be of any age, got %v", fault)
	}
	c.session.enqueue(delivery{message: old, queued: time.Now().Add(-2 * maxBehind)})
	if _, fault := h.nextBatch(c); fault == nil {
		t.Error("still connected")
	}
}
