"""`hookimpl` follows pluggy."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

import usf_lab
from usf_lab.plugins import builtin
from usf_lab.plugins.registry import BUILT_IN, Registry


@pytest.fixture
def registry():
    made = Registry()
    made.add(builtin, BUILT_IN)
    return made


def plugin_of(function, **options):
    return SimpleNamespace(any_name=usf_lab.hookimpl(function, specname="usf_backends", **options))


def offering(name, **options):
    return plugin_of(lambda: [replace(usf_lab.backends()["splay"], name=name)], **options)


def test_a_wrapper_drops_replaces_and_adds_until_it_is_removed(registry):
    def wrap():
        offered = [each for result in (yield) for each in result if each.name != "veb"]
        changed = [replace(e, description="new") if e.name == "treap" else e for e in offered]
        return [changed, [replace(e, name=f"{e.name}2") for e in offered if e.name == "later"]]

    before, wrapper = dict(registry.structures), plugin_of(wrap, wrapper=True)
    registry.add(wrapper, "wrapper")
    registry.add(later := offering("later"), "later")
    after = registry.structures
    assert after.keys() == before.keys() - {"veb"} | {"later", "later2"}
    assert after["splay"] == before["splay"]
    assert (after["treap"].item.description, after["treap"].origin) == ("new", "wrapper")
    assert before["veb"].item in registry.built_in_structures()
    registry.remove(later)
    assert "later2" not in registry.structures
    registry.remove(wrapper)
    assert registry.structures == before


def test_an_old_style_wrapper_sees_the_results_in_pluggys_order(registry):
    def wrap():
        outcome = yield
        results = outcome.get_result()
        outcome.force_result([results[0], results[-1]])

    for name, options in {"a": {"tryfirst": True}, "b": {"trylast": True}, "c": {}}.items():
        registry.add(offering(name, **options), name)
    registry.add(plugin_of(wrap, hookwrapper=True), "wrapper")
    assert {"a", "b", "c", "splay"} & registry.structures.keys() == {"a", "b"}


@pytest.mark.parametrize(("result", "cause"), [("None", "must return"), ("1 / 0", "ZeroDivision")])
def test_a_broken_wrapper_is_reported_once_and_takes_nothing_away(result, cause, registry):
    def wrap():
        yield
        return eval(result)

    with pytest.raises(usf_lab.PluginError, match=f"wrapper in mine: usf_backends .*{cause}"):
        registry.add(plugin_of(wrap, wrapper=True), "mine")
    registry.add(offering("later"), "later")
    assert {"splay", "later"} <= registry.structures.keys()


def test_only_an_optional_hook_may_be_unknown(registry):
    registry.add(
        SimpleNamespace(usf_new_hook=usf_lab.hookimpl(lambda x: x, optionalhook=True)), "a"
    )
    with pytest.raises(usf_lab.PluginError, match="usf_new_hook is not a hook"):
        registry.add(SimpleNamespace(usf_new_hook=usf_lab.hookimpl(lambda x: x)), "b")


def test_a_hook_that_returns_none_is_skipped(registry):
    def wrap():
        results = yield
        lengths.append(len(results))
        return results

    before, lengths = dict(registry.structures), []
    registry.add(plugin_of(wrap, wrapper=True), "wrapper")
    registry.add(plugin_of(lambda: None), "idle")
    assert registry.structures == before
    assert lengths == [1, 1]
