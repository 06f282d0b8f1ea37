from optlab.ui.widgets.navigation import current_page

current_page().run()
