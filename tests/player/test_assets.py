import pytest

from optlab.player.assets import join_modules, player_script


def test_modules_are_joined_across_folders_each_once_and_after_its_imports():
    files = {
        "a/main.js": 'import {\n  b,\n} from "../b/b.js";\nimport "./c.js";\n'
        "export default function go() {}\n",
        "b/b.js": '/** @import { T } from "./t.js" */\nimport { c } from "../a/c.js";\nexport const b = c;\n',
        "a/c.js": "export const c = 1;\n",
    }
    assert join_modules("a/main.js", files.__getitem__).split("\n\n") == [
        "const c = 1;",
        '/** @import { T } from "./t.js" */\nconst b = c;',
        "export default function go() {}\n",
    ]


@pytest.mark.parametrize(
    ("main", "complaint"),
    [
        ('import "./b.js";\nfunction b() {}\n', "main.js and b.js both declare b"),
        ('import { b as c } from "./b.js";\n', "renames"),
        ('import * as b from "./b.js";\n', "cannot be joined"),
        ("const { b } = Math;\n", "cannot be joined"),
    ],
)
def test_what_one_scope_would_break_is_refused(main, complaint):
    with pytest.raises(ValueError, match=complaint):
        join_modules("main.js", {"main.js": main, "b.js": "export const b = 1;\n"}.__getitem__)


def test_the_player_joins():
    assert player_script().count("\nexport ") == 1
