foreach program : ['sox', 'ffmpeg', 'ffprobe']
  if with_tests.auto() and not find_program(program, required: false).found()
    subdir_done()
  endif
endforeach

tool_tests = [
  'batch',
  'channels',
  'console',
  'failures',
  'files',
  'options',
  'pitch_track',
  'reading',
  'tags',
  'writing',
]
# A sanitizer keeps what is freed.
if not instrumented
  tool_tests += 'memory'
endif
foreach name : tool_tests
  usage_tests += {'tool_' + name: 'tool/test_@0@.py'.format(name)}
endforeach
