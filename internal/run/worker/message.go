package worker

import (
	"bufio"
	"bytes"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/mousegrade/mousegrade/internal/files/textfile"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/worker/wire"
)

const (
	maxMessage  = 2000 // bytes kept of a fault's message
	maxFileName = 200
)

var (
	errTooLong = errors.New("the line is too long")

	// The other kinds are the grader's own verdicts, which no worker may claim.
	workerKinds = []adapter.Kind{adapter.Raised, adapter.Hang, adapter.Memory, adapter.Stack, adapter.Flood, adapter.Crash}
)

// newRequest gives the message for req, apart from its id.
func newRequest(req adapter.Request) (wire.Request, error) {
	if req.Op != adapter.Lex && req.Op != adapter.Parse && req.Op != adapter.Run {
		return wire.Request{}, fmt.Errorf("a worker cannot be asked to %q", req.Op)
	}
	tree, err := wire.Flatten(req.Tree, math.MaxInt)
	if err != nil {
		return wire.Request{}, err
	}
	lexemes := make([]wire.Lexeme, len(req.Lexemes))
	for i, lexeme := range req.Lexemes {
		lexemes[i] = wire.FromLexeme(lexeme)
	}
	limits := req.Limits.WithDefaults()
	return wire.Request{
		Op: string(req.Op), Source: req.Source, Lexemes: lexemes, LexError: req.LexError, Tree: tree, Input: req.Input,
		Limits: wire.Limits{
			Steps: limits.Steps, Allocation: limits.Allocation, Output: limits.Output,
			Lexemes: req.MaxLexemes(),
			Nodes:   32*len(lexemes) + 1024, // room for a grammar with many levels of precedence
		},
	}, nil
}

// newID is unguessable, so that no reply can be written ahead of its request.
func newID() string { return rand.Text() }

// replySize is the most bytes that a reply to req may take.
func replySize(req wire.Request) int64 {
	const (
		escaped = 6   // JSON's longest spelling of one byte
		entry   = 128 // a lexeme or node, apart from its label
	)
	size := int64(1 << 20)
	switch adapter.Op(req.Op) {
	case adapter.Lex:
		size += int64(req.Limits.Lexemes)*entry + escaped*int64(len(req.Source))
	case adapter.Parse:
		size += int64(req.Limits.Nodes) * entry
		for _, lexeme := range req.Lexemes {
			size += 2 * escaped * int64(len(lexeme.Label))
		}
	default:
		size += escaped * min(req.Limits.Output, 1<<40)
	}
	return size
}

// readLine reads a whole line, and gives up as soon as it is longer than most.
func readLine(r *bufio.Reader, most int64) ([]byte, error) {
	var line []byte
	for {
		part, err := r.ReadSlice('\n')
		if line = append(line, part...); int64(len(line)) > most {
			return nil, errTooLong
		}
		if !errors.Is(err, bufio.ErrBufferFull) {
			return line, err
		}
	}
}

// readReply reads the answer to req, and tells whether the worker can go on.
// The error means that the channel ended first.
func readReply(r *bufio.Reader, req wire.Request) (reply adapter.Reply, after state, err error) {
	line, err := readLine(r, replySize(req))
	if errors.Is(err, errTooLong) {
		return failure(adapter.Flood, "sent a reply of more than %d bytes", replySize(req)), broken, nil
	}
	if err != nil {
		return reply, broken, err
	}
	var message wire.Reply
	if err = parseReply(line, req.ID, &message); err == nil {
		reply, err = convert(message, req)
	}
	switch {
	case err != nil:
		return failure(adapter.Garbled, "broke the worker protocol: %v", err), broken, nil
	case message.Restart:
		return reply, retiring, nil
	}
	return reply, ready, nil
}

// parseReply never quotes the line, which may hold the random id.
func parseReply(line []byte, id string, message *wire.Reply) error {
	err := json.Unmarshal(line, message)
	var mistyped *json.UnmarshalTypeError
	switch {
	case errors.As(err, &mistyped) && mistyped.Field != "":
		return fmt.Errorf("the reply's %q has the wrong type", mistyped.Field)
	case err != nil || !bytes.HasPrefix(bytes.TrimSpace(line), []byte("{")):
		return errors.New("the reply is not one line with a JSON object")
	case message.ID != id:
		return errors.New("the reply does not repeat the request's id")
	}
	return nil
}

// convert keeps only the fields that belong to the request's op.
func convert(message wire.Reply, req wire.Request) (reply adapter.Reply, err error) {
	if reply.Fault, err = convertFault(message.Fault); err != nil {
		return reply, err
	}
	switch adapter.Op(req.Op) {
	case adapter.Lex:
		most := req.Limits.Lexemes
		if len(message.Lexemes) > most {
			message.Lexemes, reply.Fault = message.Lexemes[:most], fault(adapter.Flood, "gave more than %d lexemes", most)
		}
		for _, lexeme := range message.Lexemes {
			reply.Lexemes = append(reply.Lexemes, lexeme.Stage())
		}
	case adapter.Parse:
		if reply.Fault == nil {
			return convertTree(message.Tree, req.Limits.Nodes)
		}
	default:
		reply.Output = message.Output
		// A byte that is not UTF-8 arrives as three, so count characters.
		if most := req.Limits.Output; int64(utf8.RuneCountInString(reply.Output)) > most {
			reply.Output, reply.Fault = strings.ToValidUTF8(reply.Output[:most], ""), Flooded(most)
		}
	}
	return reply, nil
}

func convertTree(nodes []wire.Node, most int) (adapter.Reply, error) {
	if len(nodes) == 0 {
		return failure(adapter.Crash, "gave neither a tree nor an error"), nil
	}
	tree, err := wire.Tree(nodes)
	if err != nil {
		return adapter.Reply{}, err
	}
	deepest := slices.MaxFunc(nodes, func(a, b wire.Node) int { return a.Depth - b.Depth })
	if excess := wire.CheckSize(len(nodes), most, deepest.Depth); excess != nil {
		return failure(adapter.Flood, "%v", excess), nil
	}
	return adapter.Reply{Tree: tree}, nil
}

func convertFault(f *wire.Fault) (*adapter.Fault, error) {
	switch {
	case f == nil:
		return nil, nil
	case !slices.Contains(workerKinds, adapter.Kind(f.Kind)):
		return nil, fmt.Errorf("a fault's kind must be one of %v", workerKinds)
	}
	return &adapter.Fault{
		Kind:    adapter.Kind(f.Kind),
		Message: Shorten(f.Message, maxMessage),
		File:    textfile.Clip(f.File, maxFileName),
		Line:    max(f.Line, 0),
	}, nil
}

func fault(kind adapter.Kind, format string, args ...any) *adapter.Fault {
	return &adapter.Fault{Kind: kind, Message: fmt.Sprintf(format, args...)}
}

func failure(kind adapter.Kind, format string, args ...any) adapter.Reply {
	return adapter.Reply{Fault: fault(kind, format, args...)}
}
