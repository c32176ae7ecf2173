extends RefCounted
## The recipes of the demo's sounds: filtered noise, and sines that die away.

const RATE := 22050
const PEAK := 0.8
## A loop's end is faded into its start over this long.
const SEAM_S := 0.25


static func make_all() -> Dictionary[StringName, AudioStreamWAV]:
	var crack := _mix(_dying(_noise(0.7, 2400.0), 9.0), _dying(_noise(0.7, 160.0), 5.0), 1.4)
	var gusts := _noise(5.0, 420.0)
	for index: int in gusts.size():
		gusts[index] *= 0.7 + 0.3 * sin(2.6 * index / RATE) * sin(1.1 * index / RATE + 1.0)
	var hum := _mix(_glide(1.25, 220.0, 220.0), _glide(1.25, 332.0, 332.0), 0.6)
	return {
		&"step": _wave(_dying(_mix(_noise(0.16, 1500.0), _noise(0.16, 130.0), 1.6), 30.0)),
		&"thrust": _loop(_mix(_noise(2.25, 110.0), _noise(2.25, 900.0), 0.3)),
		&"wind": _loop(gusts),
		&"laser": _loop(_mix(hum, _noise(1.25, 3000.0), 0.25)),
		&"collect": _wave(_chime([784.0, 988.0, 1319.0], 0.07)),
		&"done": _wave(_chime([523.0, 659.0, 784.0, 1047.0, 1319.0], 0.13)),
		&"whistle": _wave(_dying(_glide(0.45, 1100.0, 1900.0), 5.0)),
		&"throw": _wave(_dying(_glide(0.2, 420.0, 980.0), 13.0)),
		&"tap": _wave(_dying(_mix(_glide(0.1, 1900.0, 1800.0), _noise(0.1, 4000.0), 0.5), 50.0)),
		&"crack": _wave(crack),
	}


## White noise through two low-pass stages, with a peak of 1.
static func _noise(seconds: float, cutoff_hz: float) -> PackedFloat32Array:
	var random := RandomNumberGenerator.new()
	random.seed = int(cutoff_hz)
	var samples := PackedFloat32Array()
	var share := 1.0 - exp(-TAU * cutoff_hz / RATE)
	var first := 0.0
	var second := 0.0
	for _index: int in int(seconds * RATE):
		first += (random.randf_range(-1.0, 1.0) - first) * share
		second += (first - second) * share
		samples.append(second)
	return _scaled(samples, 1.0)


static func _glide(seconds: float, from_hz: float, to_hz: float) -> PackedFloat32Array:
	var samples := PackedFloat32Array()
	for index: int in int(seconds * RATE):
		var time := float(index) / RATE
		samples.append(sin(TAU * time * lerpf(from_hz, to_hz, 0.5 * time / seconds)))
	return samples


static func _chime(notes_hz: Array[float], gap_s: float) -> PackedFloat32Array:
	var samples := PackedFloat32Array()
	samples.resize(int((gap_s * notes_hz.size() + 0.6) * RATE))
	for note: int in notes_hz.size():
		var hz := notes_hz[note]
		var bell := _dying(_mix(_glide(0.6, hz, hz), _glide(0.6, 2.0 * hz, 2.0 * hz), 0.3), 8.0)
		for index: int in bell.size():
			samples[int(note * gap_s * RATE) + index] += bell[index]
	return samples


## With a few milliseconds to rise and to end in, so that it does not click.
static func _dying(samples: PackedFloat32Array, rate: float) -> PackedFloat32Array:
	for index: int in samples.size():
		var edge := mini(index, samples.size() - 1 - index) / (0.004 * RATE)
		samples[index] *= exp(-rate * index / RATE) * minf(edge, 1.0)
	return samples


static func _mix(a: PackedFloat32Array, b: PackedFloat32Array, share: float) -> PackedFloat32Array:
	for index: int in a.size():
		a[index] += b[index] * share
	return a


static func _scaled(samples: PackedFloat32Array, peak: float) -> PackedFloat32Array:
	var most := 0.0
	for sample: float in samples:
		most = maxf(most, absf(sample))
	for index: int in samples.size():
		samples[index] *= peak / most
	return samples


static func _wave(samples: PackedFloat32Array) -> AudioStreamWAV:
	var data := PackedByteArray()
	data.resize(2 * samples.size())
	samples = _scaled(samples, PEAK)
	for index: int in samples.size():
		data.encode_s16(2 * index, int(32767.0 * samples[index]))
	var wave := AudioStreamWAV.new()
	wave.format = AudioStreamWAV.FORMAT_16_BITS
	wave.mix_rate = RATE
	wave.data = data
	return wave


static func _loop(samples: PackedFloat32Array) -> AudioStreamWAV:
	var seam := int(SEAM_S * RATE)
	var length := samples.size() - seam
	for index: int in seam:
		samples[index] = lerpf(samples[length + index], samples[index], float(index) / seam)
	var wave := _wave(samples.slice(0, length))
	wave.loop_mode = AudioStreamWAV.LOOP_FORWARD
	wave.loop_end = length - 1
	return wave
