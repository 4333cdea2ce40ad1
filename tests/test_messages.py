import json
import pickle
from pathlib import Path

import numpy as np

from seisrel_core.messages import Message, from_json, located, message_of, to_json
from seisrel_core.output.language import speaking, translate

NESTED = located(Path("a{b}.toml"), Message("{n} of {x:.1f}", n=np.int64(2), x=np.float32(0.5)))


def test_a_message_is_its_english_text():
    assert NESTED == "a{b}.toml: 2 of 0.5"
    assert message_of(ValueError(NESTED)) is NESTED and message_of(ValueError("plain")) == "plain"


def test_it_keeps_its_template_through_a_worker_and_a_journal():
    journalled = from_json(json.loads(json.dumps(to_json(NESTED))))
    for copy in (pickle.loads(pickle.dumps(NESTED)), journalled):
        assert copy == NESTED and copy.fields["cause"].template == "{n} of {x:.1f}"


def test_messages_among_the_fields_are_translated_and_users_text_is_not():
    with speaking("ja"):
        text = translate(located("Next", Message("Next")))
    assert text == "Next: 次へ"
