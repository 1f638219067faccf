package codec

import "encoding/binary"

// PackTexts appends a count, the lengths of the texts, and their bytes.
func PackTexts[T string | []byte](dst []byte, texts []T) []byte {
	lengths := make([]int, len(texts))
	for i, text := range texts {
		lengths[i] = len(text)
	}
	dst = Pack(binary.AppendUvarint(dst, uint64(len(texts))), lengths)
	for _, text := range texts {
		dst = append(dst, text...)
	}
	return dst
}

// UnpackTexts returns what [PackTexts] wrote. The texts share one allocation.
func UnpackTexts(d *Decoder) []string {
	lengths := make([]uint32, d.Count())
	Unpack(d, lengths)
	total := 0
	for _, n := range lengths {
		total += int(n)
	}
	all := string(d.Bytes(total))
	if d.failed {
		return nil
	}
	texts := make([]string, len(lengths))
	for i, n := range lengths {
		texts[i], all = all[:n], all[n:]
	}
	return texts
}

// PackLabels appends values that tend to repeat: the distinct ones, and then which of them each value is.
func PackLabels(dst []byte, values []string) []byte {
	var distinct []string
	codeOf := make(map[string]uint32)
	codes := make([]uint32, len(values))
	for i, value := range values {
		code, known := codeOf[value]
		if !known {
			code = uint32(len(distinct))
			codeOf[value] = code
			distinct = append(distinct, value)
		}
		codes[i] = code
	}
	return Pack(PackTexts(dst, distinct), codes)
}

// UnpackLabels fills values with what [PackLabels] wrote for as many.
func UnpackLabels(d *Decoder, values []string) {
	distinct := UnpackTexts(d)
	codes := make([]uint32, len(values))
	Unpack(d, codes)
	for i, code := range codes {
		if !d.Require(int(code) < len(distinct)) {
			return
		}
		values[i] = distinct[code]
	}
}
