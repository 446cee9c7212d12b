from galerkin_edu.cli import main


def test_leading_minus_weak_form_values_and_plot(capsys, tmp_path):
    assert main(["solve", "-u''=1", "u(-1)=0", "u(1)=0", "--plot", str(tmp_path / "u.png")]) == 0
    printed = capsys.readouterr().out
    assert "Integrate by parts" in printed and "0.375" in printed  # (1 - x²)/2 at x = 1/2
    assert (tmp_path / "u.png").read_bytes().startswith(b"\x89PNG")


def test_parameters_and_a_chosen_space(capsys):
    assert (
        main(["solve", "-k u'' = 1", "u(0) = u(1) = 0", "--param", "k=1/2", "--k", "3", "--cells", "4"]) == 0
    )
    assert "0.1875" in capsys.readouterr().out


def test_a_slip_gets_a_caret_and_no_traceback(capsys):
    assert main(["solve", "-u'' = sin 2x + 1", "u(0) = u(1) = 0"]) == 1
    assert "^" in capsys.readouterr().err
