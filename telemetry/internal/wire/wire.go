// Package wire reads and writes a broker's side of MQTT 3.1, 3.1.1 and 5. Paho's codecs do the bytes.
// Every packet has MQTT 5's form here, and what is read has passed the specifications' checks of a single packet.
package wire

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"

	"github.com/eclipse/paho.golang/packets"
)

// MaxPacketBytes is the largest packet that is read, with its header.
const MaxPacketBytes = 256 << 10

// Version is a protocol level.
type Version byte

// The versions.
const (
	V31  Version = 3
	V311 Version = 4
	V5   Version = 5
)

func (v Version) String() string { return map[Version]string{V31: "3.1", V311: "3.1.1", V5: "5"}[v] }

// Fault is a cause for ending a connection. Its text completes a sentence that starts with the client.
type Fault struct {
	// Code is MQTT 5's reason code.
	Code byte
	Text string
}

func (f *Fault) Error() string { return f.Text }

// Faultf returns a fault with a formatted text.
func Faultf(code byte, format string, args ...any) *Fault {
	return &Fault{code, fmt.Sprintf(format, args...)}
}

func malformed(format string, args ...any) *Fault {
	return Faultf(packets.DisconnectMalformedPacket, "sent a malformed packet: "+format, args...)
}

// Breach returns the fault for a packet that is well formed but not allowed.
func Breach(format string, args ...any) *Fault {
	return Faultf(packets.DisconnectProtocolError, "broke the protocol: "+format, args...)
}

// Reader reads one client's packets.
type Reader struct {
	in *bufio.Reader
	// Version and Bridge are known once the first packet has named them, even if it is then refused.
	Version Version
	// Bridge marks another broker, which says so in the way that Mosquitto does.
	Bridge bool
}

// NewReader returns a reader that expects a CONNECT first.
func NewReader(in *bufio.Reader) *Reader { return &Reader{in: in} }

// Read returns the next packet. An error is a *Fault, or else the connection's own.
func (r *Reader) Read() (packets.Packet, error) {
	first, body, err := r.frame()
	if err != nil {
		return nil, err
	}
	kind, flags := first>>4, first&0x0f
	if (kind == packets.CONNECT) != (r.Version == 0) {
		return nil, Breach("CONNECT must be the first packet, and come once")
	}
	if kind == packets.CONNECT {
		if fault := r.readVersion(body); fault != nil {
			return nil, fault
		}
	}
	if fault := r.checkFlags(kind, flags); fault != nil {
		return nil, fault
	}
	decode := r.decodeOld
	if r.Version == V5 {
		decode = decodeV5
	}
	packet, err := decode(kind, flags, body)
	if err != nil {
		return nil, malformed("type %d: %v", kind, err)
	}
	if fault := r.check(packet); fault != nil {
		return nil, fault
	}
	return packet, nil
}

func (r *Reader) frame() (first byte, body []byte, err error) {
	const longestLength = 4
	first, err = r.in.ReadByte()
	if err != nil {
		return 0, nil, err
	}
	length, lengthBytes := 0, 0
	for more := true; more; lengthBytes++ {
		digit, err := r.in.ReadByte()
		if err != nil {
			return 0, nil, err
		}
		length |= int(digit&0x7f) << (7 * lengthBytes)
		more = digit >= 0x80
		if more && lengthBytes == longestLength-1 {
			return 0, nil, malformed("its length has over %d bytes", longestLength)
		}
	}
	if 1+lengthBytes+length > MaxPacketBytes {
		return 0, nil, Faultf(packets.DisconnectPacketTooLarge, "sent a packet over the limit of %d KiB", MaxPacketBytes>>10)
	}
	body = make([]byte, length)
	_, err = io.ReadFull(r.in, body)
	return first, body, err
}

func (r *Reader) readVersion(connect []byte) *Fault {
	const bridgeBit, reservedFlag = 0x80, 0x01
	rest, isOld := bytes.CutPrefix(connect, []byte("\x00\x06MQIsdp"))
	rest, isNew := bytes.CutPrefix(rest, []byte("\x00\x04MQTT"))
	if isOld == isNew || len(rest) < 2 {
		return malformed("its CONNECT does not name the protocol MQTT")
	}
	version := Version(rest[0] &^ bridgeBit)
	if isOld && version != V31 || isNew && version != V311 && version != V5 {
		r.Version = V311 // the refusal that every version understands
		return Faultf(packets.ConnackUnsupportedProtocolVersion, "speaks MQTT at level %d, and not 3.1, 3.1.1 or 5", rest[0])
	}
	r.Version, r.Bridge = version, rest[0]&bridgeBit != 0
	if rest[1]&reservedFlag != 0 {
		return malformed("its CONNECT has the reserved flag set")
	}
	return nil
}

func (r *Reader) checkFlags(kind, flags byte) *Fault {
	const qosBits = 0b0110
	var want byte
	switch kind {
	case packets.PUBLISH:
		if flags&qosBits == qosBits {
			return malformed("there is no QoS 3")
		}
		return nil
	case packets.PUBREL, packets.SUBSCRIBE, packets.UNSUBSCRIBE:
		want = 0b0010
	}
	if flags != want && r.Version != V31 { // which leaves them unused, or marks repeats there
		return malformed("type %d has the flags %04b", kind, flags)
	}
	return nil
}

func decodeV5(kind, flags byte, body []byte) (packets.Packet, error) {
	control := packets.NewControlPacket(kind)
	if control == nil {
		return nil, errNoSuchType
	}
	if kind == packets.DISCONNECT && len(body) == 0 {
		return control.Content, nil // the short form of a normal one, which paho does not read
	}
	if publish, is := control.Content.(*packets.Publish); is {
		publish.QoS, publish.Retain = flags>>1&3, flags&1 != 0
	}
	rest := bytes.NewBuffer(body)
	err := control.Content.Unpack(rest)
	if err == nil && rest.Len() > 0 {
		err = errSurplus
	}
	return control.Content, err
}

// Append adds a packet to a buffer in a version's form. Before MQTT 5 a broker's DISCONNECT has none.
func Append(buffer *bytes.Buffer, version Version, packet packets.Packet) error {
	if version != V5 || isPlainReceipt(packet) {
		return appendOld(buffer, packet)
	}
	_, err := packet.WriteTo(buffer)
	return err
}

// isPlainReceipt finds those of success, whose short form is that of MQTT 3. Paho for Python fails on the long one.
func isPlainReceipt(packet packets.Packet) bool {
	switch p := packet.(type) {
	case *packets.Puback:
		return p.ReasonCode == 0
	case *packets.Pubrec:
		return p.ReasonCode == 0
	case *packets.Pubrel:
		return p.ReasonCode == 0
	case *packets.Pubcomp:
		return p.ReasonCode == 0
	}
	return false
}

// rebuild puts a frame together again, for a codec that reads only whole ones.
func rebuild(kind, flags byte, body []byte) io.Reader {
	header := binary.AppendUvarint([]byte{kind<<4 | flags}, uint64(len(body)))
	return io.MultiReader(bytes.NewReader(header), bytes.NewReader(body))
}
